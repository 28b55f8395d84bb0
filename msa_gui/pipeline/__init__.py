"""Stages and their inputs, progress, cancellation and the cache."""
