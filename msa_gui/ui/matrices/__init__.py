"""The matrices: their tabs, cards and plots."""
