"""JAMS, the JSON annotation format of music research."""
