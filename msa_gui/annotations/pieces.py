"""Correcting the pieces of a long recording."""

from dataclasses import replace

from msa_gui.annotations.model import Segments


def numbered(pieces: Segments) -> Segments:
    """From 1, keeping their names. A recording of one piece has none."""
    if len(pieces) < 2:
        return ()
    return tuple(
        replace(each, label=str(number), suggestion=f"Piece {number}")
        for number, each in enumerate(pieces, 1)
    )
