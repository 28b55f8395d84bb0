"""Every action, in its menu, with its shortcut."""
