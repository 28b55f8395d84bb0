"""Joins, against closed forms."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.annotations.arrangement import Arrangement
from msa_gui.audio.song import Song
from msa_gui.audio.splice import CROSSFADE, Splice, aligned_target

RATE = 16000


def song_of(samples):
    samples = np.asarray(samples, np.float32).reshape(len(samples), -1)
    return Song(Path("song.wav"), RATE, samples, np.empty(0), len(samples) / RATE, (), np.empty((0, 2)))


def noise(seconds, seed=0):
    return np.random.default_rng(seed).normal(0, 0.1, round(seconds * RATE))


@pytest.mark.parametrize("error", [-0.028, -0.0013, 0, 0.021])
def test_a_jump_between_repeats_is_lined_up_to_the_sample(error):
    beat = noise(0.5) * np.exp(-np.arange(RATE // 2) / 1500)
    song = song_of(np.tile(beat, 24))
    assert aligned_target(song, 3 * RATE, round((8 + error) * RATE)) == 8 * RATE
    splice = Splice(song, Arrangement(((0, 3), (8 + error, 12))))
    np.testing.assert_allclose(splice[:], song.samples[: 7 * RATE], atol=1e-6)


@pytest.mark.parametrize("hertz", [130.8, 440.0])
def test_a_held_note_goes_on_in_phase(hertz):
    song = song_of(0.9 * np.sin(2 * np.pi * hertz * np.arange(10 * RATE) / RATE))
    sound = Splice(song, Arrangement(((0, 3), (6.0021, 10))))[:][:, 0]
    assert np.abs(sound - song.samples[: len(sound), 0]).max() < 0.1


def test_unrelated_sound_keeps_its_level_and_gains_no_peak():
    song = song_of(np.clip(3 * noise(60), -1, 1))
    splice = Splice(song, Arrangement(tuple((2.0 * n, 2.0 * n + 1) for n in range(29))))
    fades = [
        splice[round((each - CROSSFADE) * RATE) : round(each * RATE)]
        for each in splice.arrangement.offsets[1:-1]
    ]
    middles = np.array(fades)[:, 200:280]
    assert abs(20 * np.log10(middles.std() / song.samples.std())) < 1 and np.abs(splice[:]).max() <= 1


SONG = song_of(np.round(np.column_stack([noise(6), noise(6, 1)]) * 32768) / 32768)
PASSAGES = st.lists(st.tuples(st.floats(0, 5.8), st.floats(0.1, 3)), min_size=1, max_size=4)


@given(PASSAGES, st.sampled_from([0, 0.5]), st.lists(st.floats(0, 1), max_size=4))
def test_it_is_the_source_outside_its_joins_however_it_is_sliced(passages, fade, cuts):
    splice = Splice(
        SONG, Arrangement(tuple((start, min(start + length, 6)) for start, length in passages), fade)
    )
    whole = splice[:]
    edges = [0, *sorted(round(each * len(splice)) for each in cuts), len(splice)]
    assert np.array_equal(np.concatenate([splice[a:b] for a, b in pairwise(edges)]), whole)
    assert np.array_equal(whole * 32768, np.round(whole * 32768))
    plain = np.concatenate([SONG.samples[first:stop] for first, stop in splice.spans])
    may_differ = np.zeros(len(plain), bool)
    may_differ[:80] = may_differ[-max(round(fade * RATE), 80) :] = True
    for offset in splice.arrangement.offsets[1:-1]:
        may_differ[max(round((offset - CROSSFADE) * RATE), 0) : round(offset * RATE)] = True
    assert np.array_equal(whole[~may_differ], plain[~may_differ])
