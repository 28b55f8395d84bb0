"""Chords and keys: what they are, how they are written, and the edits on them."""
