"""Structure analysis: hierarchies of sections. Features are as in `features`, and `edges` are in seconds."""
