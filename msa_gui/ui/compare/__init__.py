"""The table of every method's scores. Loaded only when it is asked for."""
