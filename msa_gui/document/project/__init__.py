"""The project file: reading, writing and upgrading it."""
