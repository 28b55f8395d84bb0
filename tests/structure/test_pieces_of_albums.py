"""What lies between and around the tracks of an album or a mix, on synthesised songs."""

from functools import cache

import numpy as np
import pytest

from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, compute_spectra
from msa_gui.structure.pieces import find_pieces, finding
from tests.benchmarks.sets import applause, mixed, surface_noise
from tests.structure.synthetic_songs import Song

RNG = np.random.default_rng


@pytest.fixture(autouse=True)
def short_albums(monkeypatch):
    monkeypatch.setattr(finding, "MIN_SET_SECONDS", 0)


@cache
def song(seed, tempo=None, form="abab"):
    return Song(form * 2, tempo or 96 + 17 * seed, seed).sound()


def times(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def quiet(seconds):
    return 0 * times(seconds)


def note(seconds, hertz=330):
    partials = sum(np.sin(2 * np.pi * hertz * each * times(seconds)) / each for each in (1, 2, 3))
    return 0.15 * partials * np.exp(-2 * times(seconds) / seconds)


def drums(seconds, tempo=150):
    """Noise on each eighth, in a bar of seeded accents."""
    eighth = times(30 / tempo)
    hits = RNG(0).normal(size=(round(seconds * tempo / 30), len(eighth))) * np.exp(-eighth / 0.03)
    return (0.4 * np.resize(RNG(1).uniform(0.2, 1, 8), len(hits))[:, None] * hits).ravel()


def spans_of(*parts):
    """The pieces that are found, and the (parts + 1,) edges of the parts in seconds."""
    mono = np.concatenate(parts, dtype=np.float32)
    found = find_pieces(compute_spectra(mono), compute_cqt(mono), len(mono) / RATE)
    return [time for each in found for time in (each.start, each.end)], np.cumsum(
        [0, *map(len, parts)]
    ) / RATE


GAPS = {
    "a stray note": lambda: np.r_[quiet(9), note(2), quiet(9)],
    "tuning": lambda: np.r_[quiet(4), note(2, 110), quiet(1), note(3, 147), quiet(4)],
    "a run-out groove": lambda: surface_noise(20, RNG(0), rpm=100 / 3),
    "shellac and hum": lambda: surface_noise(12, RNG(0), rpm=78, hiss=0.006, hum=0.004),
}


@pytest.mark.parametrize("gap", GAPS)
def test_stray_sounds_and_surface_noise_belong_to_no_piece(gap):
    found, edges = spans_of(song(1), GAPS[gap](), song(2))
    assert found == pytest.approx(edges, abs=1) and found[2] == pytest.approx(edges[2], abs=0.2)


def test_a_piece_keeps_its_last_chord_and_its_fades():
    crash = RNG(0).normal(size=2 * RATE) * 0.1
    fade = np.r_[np.logspace(-2.2, 0, 12 * RATE), np.ones(len(song(2)) - 12 * RATE)]
    found, edges = spans_of(
        np.r_[song(1), quiet(1.5), crash], quiet(5), song(2) * fade * fade[::-1], quiet(5), song(3)
    )
    assert found == pytest.approx(edges, abs=0.6)


def test_a_piece_keeps_the_attack_that_applause_masks():
    found, edges = spans_of(song(1), applause(12, RNG(0))[: 8 * RATE], song(2))
    assert edges[2] - 0.15 < found[2] <= edges[2]


def test_a_studio_albums_sound_effects_are_part_of_its_tracks():
    rain, gap = applause(12, RNG(0)), quiet(4)
    found, edges = spans_of(song(1), gap, np.r_[rain, song(2)], gap, song(3), gap, song(4), gap, song(5))
    assert found == pytest.approx(edges, abs=0.5)


@pytest.mark.parametrize(("silence", "seconds", "is_first"), [(150, 25, False), (15, 12, True)])
def test_a_hidden_track_is_a_piece_however_short(silence, seconds, is_first):
    parts = [song(1), quiet(silence), song(2)[: seconds * RATE]]
    found, edges = spans_of(*parts[:: -1 if is_first else 1])
    assert found == pytest.approx(edges, abs=0.5)


@pytest.mark.parametrize(("silence", "seconds"), [(150, 50), (15, 20)])
def test_a_song_that_goes_on_after_a_silence_is_one_piece_and_a_hidden_track_another(silence, seconds):
    resumed = np.r_[song(1), quiet(silence), song(1)[: seconds * RATE]]
    found, edges = spans_of(song(3), quiet(4), resumed, quiet(60), song(2)[: 25 * RATE])
    assert found == pytest.approx(edges, abs=0.6)


def test_a_little_music_in_a_long_silence_is_one_piece():
    assert spans_of(quiet(20), song(1)[: 10 * RATE], quiet(20))[0] == []


@pytest.mark.parametrize(("tempo", "bars"), [(124, 16), (140, 8)])
def test_a_beat_matched_mix_is_divided_within_its_fades(tempo, bars):
    songs = [song(seed, tempo, "AABAB") for seed in (1, 2, 4)]
    sound, fades = mixed(songs, round(bars * Song("", tempo, 0).bar * RATE))
    starts = spans_of(sound)[0][2::2]
    assert len(starts) == 2 and all(low < at < high for at, (low, high) in zip(starts, fades, strict=True))


def chords(seconds, amplitude):
    """Held triads, which change every 8 s."""
    roots = 220 * 2 ** (np.resize([0, 5, 3, 7], seconds // 8) / 12)
    held = [sum(np.sin(2 * np.pi * root * ratio * times(8)) for ratio in (1, 1.2, 1.5)) for root in roots]
    return amplitude * np.concatenate(held)


@pytest.mark.parametrize("solo", [lambda: drums(78), lambda: chords(80, 0.05), lambda: chords(48, 0.005)])
def test_a_solo_or_a_breakdown_stays_in_its_song(solo):
    assert spans_of(song(1, form="AB"), song(1), solo(), song(1, form="AB"))[0] == []
