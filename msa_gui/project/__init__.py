"""Project files and recovery after a crash."""
