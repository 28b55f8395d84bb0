"""Which colour each section of a lane is drawn in, so that the lanes agree."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtGui import QColor

from msa_gui.annotations.model import SILENCE, Segment, Segments
from msa_gui.annotations.overlap import index_at, matched_labels
from msa_gui.document.lane import PHRASES, PIECES, REFERENCE, Lane
from msa_gui.document.lanes import Lanes
from msa_gui.ui.theme import NEUTRAL, blend, type_colours

_SILENCE_FADE = 0.55
_PHRASE_FADE = 0.4
_PIECE_FADE = 0.45


@lru_cache(maxsize=2)
def _matched_colours(segments: Segments, model: Segments) -> dict[str, QColor]:
    """Each type in the colour of the one in `model` that it most overlaps, or in one that `model` lacks."""
    labels = matched_labels(tuple(each for each in segments if each.label.casefold() != SILENCE), model)
    colours = type_colours((*(Segment(0, 0, label) for label in labels.values()), *model))
    return {each.label: colours[labels.get(each.label, SILENCE)] for each in segments}


def section_colours(
    lanes: Lanes, lane: Lane, sections: Sequence[Segment], background: QColor, fade: float = 0.0
) -> list[QColor]:
    """Of some `sections` of a lane."""
    main = lanes.segments(lanes.main)
    if lane == PIECES:  # grey, since they are not types of section
        return [blend(NEUTRAL, background, _PIECE_FADE)] * len(sections)
    if lane == PHRASES:
        colours = type_colours(main)
        tints = {label: blend(colour, background, _PHRASE_FADE) for label, colour in colours.items()}
        owners = (main[index_at(main, each.start) or 0].label for each in sections)
        return [QColor(each.colour or tints[owner]) for each, owner in zip(sections, owners, strict=True)]
    segments = lanes.segments(lane)
    colours = _matched_colours(segments, main) if lane == REFERENCE and main else type_colours(segments)
    faded = {
        label: blend(colour, background, _SILENCE_FADE if label == SILENCE else fade)
        for label, colour in colours.items()
    }
    return [faded[each.label] for each in sections]
