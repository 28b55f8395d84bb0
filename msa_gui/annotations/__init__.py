"""Segments, edits, file formats and scores."""
