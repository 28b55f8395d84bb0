"""Telling when the two levels of a hierarchy are sections and their phrases."""

from msa_gui.annotations.model import Segments
from msa_gui.annotations.phrases import all_phrases, with_phrases


def two_as_phrases(levels: list[Segments]) -> list[Segments]:
    """Coarsest first. Where there are two and the finer fits the other exactly, that one holds it too."""
    if len(levels) == 2 and all_phrases(holding := with_phrases(*levels)) == levels[1]:
        return [holding, levels[1]]
    return levels
