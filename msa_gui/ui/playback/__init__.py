"""Playback as the window sees it."""
