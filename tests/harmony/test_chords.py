from itertools import pairwise

import numpy as np
import pytest

from msa_gui.annotations.model import Beats
from msa_gui.annotations.overlap import latest_begun
from msa_gui.audio.decode import decode
from msa_gui.features.nnls_chroma import CHROMA_RATE, compute_nnls_chroma
from msa_gui.features.spectra import RATE
from msa_gui.harmony import decoding, predictions
from msa_gui.harmony.decoding import find_chords
from msa_gui.learned.chord_network import QUALITIES
from tests.benchmarks.sets import applause
from tests.harmony.keyboard import BEAT, play

NO_BEATS = Beats(np.empty(0), np.empty(0, int), has_pulse=False)
IN_C = ["C:maj", "A:min", "F:maj", "G:maj", "C:maj", "F:maj", "G:maj", "C:maj"]


def chords_of(sound, beats=NO_BEATS):
    return find_chords(compute_nnls_chroma(sound.astype(np.float32)), beats, len(sound) / RATE)


def by_bar(track):
    middles = np.arange(2 * BEAT, track.chords[-1].end, 4 * BEAT)
    return [track.chords[latest_begun(track.chords, time)].label for time in middles]


def labels(lane):
    return [each.label for each in lane]


@pytest.mark.parametrize(
    ("bars", "key"),
    [
        ("Eb:maj C:min7 F:min7 Bb:7 Eb:maj Ab:maj7 Bb:7 Eb:maj", "Eb:major"),
        ("F#:min B:min C#:7 F#:min D:maj B:min C#:maj F#:min", "F#:minor"),
        ("G:maj D:maj/3 E:min C:maj G:maj G#:dim A:min D:maj G:maj", "G:major"),
    ],
)
@pytest.mark.parametrize("detuning", [0, -0.4])
def test_chords_are_named_and_spelt_by_the_key(bars, key, detuning):
    track = chords_of(*play(bars.split() * 2, detuning))
    assert by_bar(track) == bars.split() * 2 and labels(track.keys) == [key]


def test_changes_fall_on_the_beats_given_and_without_any_near_the_truth():
    sound, beats = play(IN_C)
    late = Beats(beats.times + 0.07, beats.positions)
    assert [each.start for each in chords_of(sound, late).chords] == [0, *late.downbeats[1:]]
    np.testing.assert_allclose([each.start for each in chords_of(sound).chords], beats.downbeats, atol=0.31)


@pytest.mark.parametrize("other", ["E:maj", "A:maj"])
def test_repeats_fill_in_a_masked_bar_and_keep_a_real_difference(other):
    bars = IN_C * 5
    bars[17] = other
    sound, beats = play(bars)
    chroma = compute_nnls_chroma(sound)
    masked = chroma[round(26 * 4 * BEAT * CHROMA_RATE) : round(27 * 4 * BEAT * CHROMA_RATE)]
    masked[:] = np.random.default_rng(0).random(masked.shape) * np.repeat([0.6, 1.2], 12)
    assert by_bar(find_chords(chroma, beats, len(sound) / RATE)) == bars


def test_a_change_of_key_is_found_and_a_passing_one_is_not():
    (low, _), (high, _), (_, beats) = play(IN_C * 3), play(IN_C * 2, 1), play(IN_C * 5)
    track = chords_of(np.r_[low, high], beats)
    assert [(each.start, each.label) for each in track.keys] == [(0, "C:major"), (48, "Db:major")]
    assert by_bar(track)[24:28] == ["Db:maj", "Bb:min", "Gb:maj", "Ab:maj"]
    passing = IN_C * 2 + ["G:maj", "D:7", "G:maj", "D:7"] + IN_C * 2
    assert labels(chords_of(*play(passing)).keys) == ["C:major"]


def test_a_pause_has_no_chord_and_keeps_the_key():
    bars = [*IN_C, "N", "N", *IN_C]
    track = chords_of(*play(bars))
    assert by_bar(track) == bars and labels(track.keys) == ["C:major"]


def test_only_a_close_call_is_doubtful():
    chords = np.zeros((12, 12, len(QUALITIES)))
    chords[:4, 0, 0], chords[4:8, [5, 2], [0, 1]], chords[8:, 7, 0] = 1, (0.52, 0.48), 1
    found = predictions.Predictions(chords, np.zeros(12), chords.sum(axis=2), np.ones((12, 12, 2)) / 24)
    track = decoding.decode(found, np.arange(13) / 2)
    assert labels(track.chords) == ["C:maj", "F:maj", "G:maj"] and track.doubtful == {2}


@pytest.mark.parametrize(("share", "label"), [(0.6, "G:maj"), (0.9, "G:sus4")])
def test_a_sus_chord_is_written_only_when_it_is_sure(share, label):
    chords = np.zeros((4, 12, len(QUALITIES)))
    chords[:, 7, [0, QUALITIES.index("sus4")]] = 1 - share, share
    found = predictions.Predictions(chords, np.zeros(4), chords.sum(axis=2), np.ones((4, 12, 2)) / 24)
    assert labels(decoding.decode(found, np.arange(5) / 2).chords) == [label]


@pytest.mark.parametrize("kind", ["silence", "noise", "applause"])
def test_sound_without_harmony_has_no_chord_and_no_key(kind):
    rng = np.random.default_rng(0)
    sounds = {"silence": np.zeros(10 * RATE), "noise": rng.normal(0, 0.1, 10 * RATE)}
    track = chords_of(sounds[kind] if kind in sounds else applause(10, rng))
    assert labels(track.chords) == labels(track.keys) == ["N"]


def test_real_drums_have_no_chord(shared):
    track = chords_of(
        decode(shared / "corpus" / "grids" / "MusicDelta_Shadows_Drum.ogg", playable=False).mono
    )
    assert labels(track.chords) == labels(track.keys) == ["N"]


@pytest.mark.parametrize("samples", [1, 3000, 30_000])
def test_the_shortest_sounds_are_covered(samples):
    sound, beats = play(IN_C[:1])
    track = chords_of(sound[:samples], beats)
    for lane in track.chords, track.keys:
        assert lane[0].start == 0 and lane[-1].end == samples / RATE
        assert all(one.end == following.start for one, following in pairwise(lane))


def test_a_long_piece_in_blocks_has_the_same_chords(monkeypatch):
    monkeypatch.setattr(predictions, "_BLOCK", 50)
    assert by_bar(chords_of(*play(IN_C * 6))) == IN_C * 6
