"""Which colour each section of a lane is drawn in, so that the lanes agree."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtGui import QColor

from msa_gui.annotations.model import SILENCE, Segment, Segments
from msa_gui.annotations.overlap import index_at, lettered_like, matched_labels
from msa_gui.document.lane import MINE, PHRASES, PIECES, PROPOSAL, Lane, LevelLane, ReferenceLane
from msa_gui.document.lanes import Lanes
from msa_gui.ui.theme import NEUTRAL, blend, type_colours

_SILENCE_FADE = 0.55
_PHRASE_FADE = 0.4
_PIECE_FADE = 0.45


@lru_cache(maxsize=32)
def _matched_colours(segments: Segments, model: Segments) -> dict[str, QColor]:
    """Each type in the colour of the one in `model` that it most overlaps, or in one that `model` lacks."""
    labels = matched_labels(tuple(each for each in segments if each.label.casefold() != SILENCE), model)
    colours = type_colours((*(Segment(0, 0, label) for label in labels.values()), *model))
    return {each.label: colours[labels.get(each.label, SILENCE)] for each in segments}


def reference_model(lanes: Lanes) -> Segments:
    """What the references are coloured like. Several follow the first, whatever the slider does."""
    if not lanes.segments(ReferenceLane(1)):
        return lanes.segments(lanes.main)
    suggested = lanes.segments(LevelLane(lanes.hierarchy.suggested)) if lanes.hierarchy else ()
    first = tuple(each for each in lanes.segments(ReferenceLane(0)) if each.label.casefold() != SILENCE)
    return lettered_like(first, lanes.segments(MINE) or suggested)


def _phrase_colours(
    phrases: Sequence[Segment], sections: Segments, colours: dict[str, QColor], background: QColor
) -> list[QColor]:
    """A tint of the colour of each one's section."""
    tints = {label: blend(colour, background, _PHRASE_FADE) for label, colour in colours.items()}
    owners = (sections[index_at(sections, each.start) or 0].label for each in phrases)
    return [QColor(each.colour or tints[owner]) for each, owner in zip(phrases, owners, strict=True)]


def section_colours(
    lanes: Lanes, lane: Lane, sections: Sequence[Segment], background: QColor, fade: float = 0.0
) -> list[QColor]:
    """Of some `sections` of a lane."""
    main = lanes.segments(lanes.main)
    if lane == PIECES:  # grey, since they are not types of section
        return [blend(NEUTRAL, background, _PIECE_FADE)] * len(sections)
    if lane == PHRASES:
        return _phrase_colours(sections, main, type_colours(main), background)
    if isinstance(lane, ReferenceLane):
        segments, model = lanes.segments(ReferenceLane(lane.index)), reference_model(lanes)
        colours = _matched_colours(segments, model) if model else type_colours(segments)
        if lane.phrases:
            return _phrase_colours(sections, segments, colours, background)
    else:
        colours = type_colours(lanes.segments(lane) + (main if lane == PROPOSAL else ()))
    faded = {
        label: blend(colour, background, _SILENCE_FADE if label == SILENCE else fade)
        for label, colour in colours.items()
    }
    return [faded[each.label] for each in sections]
