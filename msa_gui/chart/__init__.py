"""The printed chart of a song's form. `content` says what is on it; the other modules need Qt to draw it."""
