"""Times and labels as text."""
