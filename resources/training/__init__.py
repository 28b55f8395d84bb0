"""Rebuilds the weights in msa_gui/learned/. docs/training.md gives the command and the data."""
