"""Showing the pieces of a long recording as each is ready."""

from dataclasses import replace
from typing import Any

from msa_gui.annotations.model import Beats, Hierarchy, Segment, Segments
from msa_gui.annotations.overlap import overlapping
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.project.history import State
from msa_gui.structure.pieces import joined_beats, joined_hierarchy
from msa_gui.ui.state.analyser import Analyser

PREFIX = "piece from "


def _name(piece: Segment) -> str:
    return f"{PREFIX}{piece.start} to {piece.end}"


def piece_results(plan: Plan, pieces: Segments, shown: Segment | None) -> dict[str, Stage[Any]]:
    """Each piece's beats and hierarchy, from the one that is shown on."""
    wanted: dict[str, Stage[Any]] = {}
    for piece in sorted(pieces, key=lambda each: shown is not None and each.start < shown.start):
        own, name = plan.piece(piece.start, piece.end), _name(piece)
        wanted[name] = Stage(name, "", lambda *both: both, own.beats, own.hierarchy, stored=False)
    return wanted


def joined_so_far(
    analyser: Analyser, pieces: Segments, duration: float, most: int
) -> tuple[Beats, Hierarchy, Segments]:
    """And the pieces that are still to come, each of which stands as one section."""
    results = [analyser.result(_name(each)) or (None, None) for each in pieces]
    hierarchies = [own if own and max(own.levels) == most else None for _, own in results]
    waiting = tuple(piece for piece, own in zip(pieces, hierarchies, strict=True) if own is None)
    beats = joined_beats(pieces, [own for own, _ in results])
    return beats, joined_hierarchy(pieces, hierarchies, duration, most=most), waiting


def filled_in(state: State, blocks: Segments, level: Segments) -> State:
    """An early edit made the user's own some `blocks` that stood for pieces. Those are now analysed."""
    if state.work.annotation is None:
        return state
    parts = (
        overlapping(level, each.start, each.end) if each in blocks else (each,)
        for each in state.work.annotation
    )
    return replace(state, work=replace(state.work, annotation=tuple(each for part in parts for each in part)))
