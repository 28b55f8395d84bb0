"""MIDI markers on a tempo map."""
