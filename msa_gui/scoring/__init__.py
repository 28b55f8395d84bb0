"""Comparing two annotations."""
