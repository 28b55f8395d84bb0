import numpy as np
import pytest

from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, compute_spectra
from msa_gui.rhythm.beats import track_beats
from msa_gui.structure.no_structure import no_structure_reason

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
