"""What the Help menu shows: the guide, the licences and a bug report."""
