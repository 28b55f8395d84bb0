from functools import partial
from itertools import pairwise

import numpy as np
import pytest
import soundfile

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Beats, Segment
from msa_gui.audio.decode import decode
from msa_gui.features.spectra import RATE
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.chords import chords_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner
from tests.harmony.keyboard import play

BARS = ["C:maj", "F:maj", "G:maj", "C:maj", "A:min", "F:maj", "G:maj", "C:maj"]
PIECES = ((0, 16), (20, 36))
BEATS = Beats(np.arange(72) / 2, np.arange(72) % 4 + 1)


@pytest.fixture(scope="module")
def album(tmp_path_factory):
    """In C, 40 cents flat, and after a pause in D, 40 cents sharp."""
    path = tmp_path_factory.mktemp("album") / "album.wav"
    soundfile.write(path, np.r_[play(BARS, -0.4)[0], np.zeros(4 * RATE), play(BARS, 2.4)[0]], RATE)
    return song_stage(partial(decode, path, playable=False), "album")


def test_each_piece_has_its_own_tuning_and_key_and_the_beats_given(album):
    track = Runner().get(chords_stage(Plan(album, Parameters(), BEATS, given_pieces=PIECES)))
    keys = [(each.start, each.end, each.label) for each in track.keys]
    assert keys == [(0, 16, "C:major"), (16, 20, "N"), (20, 36, "D:major")]
    second = ["D:maj", "G:maj", "A:maj", "D:maj", "B:min", "G:maj", "A:maj", "D:maj"]
    assert [each.label for each in track.chords] == [*BARS, "N", *second]
    assert [each.start for each in track.chords] == pytest.approx([*range(0, 18, 2), *range(20, 36, 2)])
    assert all(one.end == following.start for one, following in pairwise(track.chords))


@pytest.mark.parametrize("pieces", [(), PIECES])
def test_chords_come_from_the_disk_and_other_beats_reuse_the_chroma(album, pieces, tmp_path):
    def run(beats, **parameters):
        computed, plan = [], Plan(album, Parameters(**parameters), saved_beats=beats, given_pieces=pieces)
        track = Runner(DiskCache(tmp_path)).get(chords_stage(plan), computed.append)
        return track, {stage.function.__name__ for stage in computed if stage.title == "Chords"}

    track, computed = run(BEATS)
    assert computed == {"compute_nnls_chroma", "find_chords"}
    assert run(BEATS, method="laplacian", max_level=5) == (track, set())
    assert run(Beats(BEATS.times + 0.1, BEATS.positions))[1] == {"find_chords"}


def test_the_cache_keeps_which_chords_are_doubtful(tmp_path):
    track = ChordTrack((Segment(0, 1.5, "C:maj"), Segment(1.5, 3, "G:7")), (), frozenset({1.5}))
    DiskCache(tmp_path).store("key", track)
    assert DiskCache(tmp_path).load("key") == track
