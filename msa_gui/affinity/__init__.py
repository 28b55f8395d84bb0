"""Affinity and distance matrices between beats. `rows` is always a (beats, dimensions) feature."""
