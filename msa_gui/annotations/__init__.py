"""Sections, phrases and beats, and the edits on them."""
