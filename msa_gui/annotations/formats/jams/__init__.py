"""JAMS, the JSON annotation format of music research."""

from msa_gui.annotations.formats.jams.reader import read, read_beats, recognises
from msa_gui.annotations.formats.jams.writer import write

__all__ = ["read", "read_beats", "recognises", "write"]
