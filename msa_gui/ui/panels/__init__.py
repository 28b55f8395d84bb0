"""The table, parameters, banners and dialogs."""
