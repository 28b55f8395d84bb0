"""The stage that finds a recording's chords and keys."""

import numpy as np

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.features.nnls_chroma import compute_nnls_chroma
from msa_gui.harmony.decoding import find_chords
from msa_gui.harmony.joining import joined_chords, placed_chords
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage


def chords_stage(plan: Plan) -> Stage[ChordTrack]:
    """From 0 to the duration. Each piece has its own tuning, beats and keys, and no method has a say."""
    return plan.by_pieces(_of_piece(plan), _of_piece, joined_chords, plan.duration)


def harmony_stages(plan: PiecePlan) -> tuple[Stage[np.ndarray], Stage[ChordTrack]]:
    """The NNLS chroma and the chords, in the piece's own time."""
    frames = plan.frames
    chroma = frames.kept_stage("nnls chroma", "Chords", compute_nnls_chroma, frames.mono)
    return chroma, frames.kept_stage("chords", "Chords", find_chords, chroma, plan.own_beats, frames.duration)


def _of_piece(plan: PiecePlan) -> Stage[ChordTrack]:
    return plan.frames.in_recording_time(harmony_stages(plan)[1], placed_chords)
