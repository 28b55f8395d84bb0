import numpy as np
import pytest

from msa_gui.features.spectra import RATE, compute_spectra
from msa_gui.structure.fused.names import CHORUS, INTRO, OUTRO, VERSE
from msa_gui.structure.fused.singing import Singing, find_singing

TIMES = np.arange(16 * RATE) / RATE


def heard(vibrato, partials=14, highest=RATE):
    """A tune over drums, whose second half has `vibrato` semitones, with nothing above `highest` Hz."""
    rng = np.random.default_rng(0)
    pitches = rng.integers(55, 67, 32)[(2 * TIMES).astype(int)]
    pitches = pitches + vibrato * (TIMES > 8) * np.sin(2 * np.pi * 5 * TIMES)
    phase = 2 * np.pi * np.cumsum(440 * 2 ** ((pitches - 69) / 12)) / RATE
    tune = sum(0.1 / k * np.sin(k * phase) for k in range(1, partials + 1)) * np.sin(2 * np.pi * TIMES) ** 2
    drums = 0.2 * rng.normal(size=len(TIMES)) * np.exp(-60 * (TIMES % 0.25)) * (partials > 2)
    sound = np.fft.irfft(np.fft.rfft(tune + drums) * (np.fft.rfftfreq(len(TIMES), 1 / RATE) < highest))
    return find_singing(compute_spectra(sound.astype("f")).mel, np.array([0, 8, 16]))


def test_steady_notes_and_drums_are_no_singing():
    assert heard(0).log_odds < -2


def test_gliding_notes_are_singing_and_tell_a_verse_from_an_intro():
    singing, even = heard(0.6), np.zeros((2, 7))
    even[:, [INTRO, VERSE]] = 0.5
    assert singing.log_odds > 2
    assert singing.weighed(even, np.full(2, 8)).argmax(axis=1).tolist() == [INTRO, VERSE]


def test_singing_is_told_without_any_treble():
    assert heard(0, highest=1900).log_odds < -2
    assert heard(0.6, highest=1900).log_odds > 2


def test_what_is_sung_is_an_outro_only_near_the_end():
    probabilities = np.zeros((10, 7))
    probabilities[:, [CHORUS, OUTRO]] = 0.3, 0.7
    weighed = Singing(0.06, np.full(10, 0.06)).weighed(probabilities, np.full(10, 20))
    assert weighed.argmax(axis=1).tolist() == [CHORUS] * 7 + [OUTRO] * 3


@pytest.mark.parametrize("vibrato", [0, 0.6])
def test_a_muffled_sound_cannot_tell(vibrato):
    assert heard(vibrato, partials=2) is None
