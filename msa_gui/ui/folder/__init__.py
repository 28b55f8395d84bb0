"""An open folder: its state, and the list beside the song. Loaded only when one is opened."""
