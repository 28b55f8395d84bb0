"""Chords in the window: their lane, the chord now and next, and their menu."""
