import numpy as np
import pytest

from msa_gui.annotations.model import Beats
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, compute_spectra
from msa_gui.rhythm.beats import track_beats
from msa_gui.structure.no_structure import no_structure_reason, speech_warning

TIMES = np.arange(40 * RATE) / RATE


def reason(mono):
    mono = mono.astype(np.float32)
    spectra, cqt, duration = compute_spectra(mono), compute_cqt(mono), len(mono) / RATE
    return no_structure_reason(spectra, cqt, track_beats(spectra, cqt, duration), duration)


def test_one_bar_on_a_loop_has_no_form(demo_song):
    assert "the same throughout" in reason(np.tile(demo_song.mono[26 * RATE : 28 * RATE], 20))


def test_a_metronome_has_no_form():
    assert "the same throughout" in reason((TIMES % 0.5 < 0.1) * 0.3 * np.sin(2 * np.pi * 1000 * TIMES))


def test_a_short_sound_in_a_long_silence_is_too_short(demo_song):
    assert "too short" in reason(np.pad(demo_song.mono[26 * RATE : 28 * RATE], 10 * RATE))


def test_silence_is_called_silent():
    assert "silent" in reason(0 * TIMES)


def test_slow_chords_in_free_time_may_have_form():
    roots = np.array([220, 262, 196, 294, 220])[np.searchsorted([7, 16.5, 22, 33], TIMES)]
    phase = 2 * np.pi * np.cumsum(roots) / RATE
    assert reason(sum(0.06 * np.sin(ratio * phase) for ratio in (1, 1.26, 1.5, 2))) is None


@pytest.mark.parametrize("seconds", [20, 112])
def test_a_song_or_a_clip_of_two_sections_may_have_form(demo_song, seconds):
    assert reason(demo_song.mono[: seconds * RATE]) is None


def quick_solo(pitches):
    """Bowed notes of uneven length, too short to count as held, at these MIDI pitches."""
    rng = np.random.default_rng(0)
    note = np.searchsorted(np.cumsum(rng.uniform(0.05, 0.2, len(pitches))), TIMES)
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((pitches[note] - 69) / 12)) / RATE
    return sum(0.1 / k * np.sin(k * phase) for k in range(1, 7)) * (1.2 + np.sin(TIMES / 3))


@pytest.mark.parametrize(
    ("in_scale", "refused", "warned"), [(1, False, False), (0.5, False, True), (0, True, True)]
)
def test_quick_notes_without_a_beat_are_speech_only_if_they_follow_no_scale(in_scale, refused, warned):
    rng = np.random.default_rng(1)
    scale = 62 + rng.choice([0, 2, 4, 5, 7, 9, 11], 500) + 12 * rng.integers(2, size=500)
    mono = quick_solo(np.where(rng.random(500) < in_scale, scale, rng.uniform(60, 86, 500))).astype("f")
    spectra, cqt, beats = (
        compute_spectra(mono),
        compute_cqt(mono),
        Beats(TIMES[:0], TIMES[:0], has_pulse=False),
    )
    assert ("speech" in (no_structure_reason(spectra, cqt, beats, 40) or "")) == refused
    assert bool(speech_warning(spectra, cqt, beats)) == warned
