"""The stage that finds where a piece can jump."""

from msa_gui.arranging.costs import JumpCosts
from msa_gui.arranging.jumps import jump_costs
from msa_gui.pipeline.chords import harmony_stages
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage


def jumps_stage(plan: PiecePlan) -> Stage[JumpCosts]:
    frames = plan.frames
    inputs = (frames.spectra, frames.cqt, *harmony_stages(plan), plan.own_beats, frames.duration)
    own = frames.shared_stage("jumps", "Finding seams", jump_costs, *inputs)
    return frames.in_recording_time(own, lambda span, costs: costs.shifted(span.start))
