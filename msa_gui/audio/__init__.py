"""Decoding, playback, writing excerpts, and the demo song."""
