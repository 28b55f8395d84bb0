"""Several annotators: their lanes, where they differ, and the table of their agreement."""
