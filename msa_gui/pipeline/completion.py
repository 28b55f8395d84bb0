"""The stage that proposes the rest of an annotation from its beginning."""

from msa_gui.annotations.model import Segments
from msa_gui.annotations.overlap import latest_begun
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Branch, Stage
from msa_gui.structure.completion import propose_rest


def completion_stage(plan: Plan, given: Segments) -> Stage[Segments]:
    """Proposed sections from the end of `given` to the end of the piece that the last of them lies in.

    It draws on the default method, whichever is chosen. The first section may have the last one's label,
    as its repeat or, where that was cut short, as its remainder.
    """
    whole, plan_of = _within(plan, given), plan.piece
    time = (given[-1].start + given[-1].end) / 2 if given else 0.0

    def choose(pieces: Segments) -> Stage[Segments]:
        if not pieces:
            return whole
        piece = pieces[latest_begun(pieces, time)]
        return _within(plan_of(piece.start, piece.end), given)

    return Branch("recording's completion", choose, plan.pieces, like=whole)


def _within(plan: PiecePlan, given: Segments) -> Stage[Segments]:
    inputs = (plan.fused, plan.fused_similarities, plan.fused_affinity, plan.boundary_odds)
    return Stage("completion", "Finishing", propose_rest, *inputs, stored=False, given=given)
