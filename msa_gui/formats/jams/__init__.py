"""JAMS, the JSON annotation format of MIR: sections, phrases, hierarchies and beats."""

from msa_gui.formats.jams.reading import READER
from msa_gui.formats.jams.writing import write

__all__ = ["READER", "write"]
