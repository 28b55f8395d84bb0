"""Decoding, playback and the demo song."""
