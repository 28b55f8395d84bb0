"""A long recording as a row of pieces: finding them, cutting them out, and joining their results."""

from msa_gui.structure.pieces.edges import misses_the_silences
from msa_gui.structure.pieces.finding import find_pieces
from msa_gui.structure.pieces.joining import joined_beats, joined_hierarchy, joined_notes, numbered_pieces
from msa_gui.structure.pieces.span import Span

__all__ = [
    "Span",
    "find_pieces",
    "joined_beats",
    "joined_hierarchy",
    "joined_notes",
    "misses_the_silences",
    "numbered_pieces",
]
