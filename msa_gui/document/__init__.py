"""One song without Qt: its parameters, the user's work, undo, the project file, and what is shown."""
