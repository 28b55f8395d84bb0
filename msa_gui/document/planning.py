"""What to compute for a project: it shows what was saved, whatever this release would find, until edited."""

from dataclasses import replace
from functools import partial

from msa_gui.annotations.model import Hierarchy, Segments
from msa_gui.audio.song import Song
from msa_gui.document.project.file import Project
from msa_gui.document.work import Work
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage
from msa_gui.pipeline.track_sheet import TrackSheet
from msa_gui.structure.fused import with_form


def known_pieces(saved: Project, work: Work) -> Segments | None:
    """The user's, else those of the saved analysis. None if they are still to be found."""
    as_found = work.pieces is None and saved.work.pieces is None
    return saved.hierarchy.pieces if as_found and saved.hierarchy else work.pieces


def _spans(pieces: Segments | None) -> list[tuple[float, float]] | None:
    return None if pieces is None else [(each.start, each.end) for each in pieces]


def plan_for(
    song: Stage[Song], saved: Project, work: Work, parameters: Parameters, sheet: TrackSheet | None = None
) -> Plan:
    """`work` and `parameters` are the saved ones, or what the user has since made of them.

    A `sheet` stands in for the search for pieces, so the user's and the saved ones come before it.
    """
    saved_beats = saved.beats if has_same_beats(saved, work) else None
    plan = partial(Plan, song, parameters, work.given_beats, saved_beats)
    spans = _spans(known_pieces(saved, work))
    if spans is None and sheet and sheet.tracks:
        return plan(_spans(sheet.tracks), tuple(each.name for each in sheet.tracks), sheet.origin)
    kept = saved.hierarchy.pieces if saved.hierarchy else ()  # with the titles that a sheet gave them
    return plan(spans, tuple(each.name for each in kept) if spans == _spans(kept) else ())


def has_same_beats(saved: Project, work: Work) -> bool:
    def inputs(each: Work) -> tuple[object, ...]:
        spans = _spans(known_pieces(saved, each))
        return each.given_beats, spans, each.tempo_factor, each.metre, each.downbeat_shift

    return inputs(work) == inputs(saved.work)


def saved_hierarchy(plan: Plan, saved: Project) -> Stage[Hierarchy] | None:
    """A stage for it, if it is what the plan asks for. Another kind of form only renames it."""
    kept, form = saved.hierarchy, plan.parameters.form
    parameters = replace(saved.parameters, form=form) if kept and kept.readings else saved.parameters
    if not kept or plan.hierarchy.key != plan_for(plan.song, saved, saved.work, parameters).hierarchy.key:
        return None
    if form == saved.parameters.form:
        return Stage("saved", "", lambda: kept, stored=False)
    return Stage("saved", "", partial(with_form, kept), stored=False, form=form)
