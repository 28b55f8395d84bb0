"""Waveform, rulers and lanes on one time axis."""
