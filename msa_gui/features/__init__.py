"""Beats, bars and what each beat sounds like."""
