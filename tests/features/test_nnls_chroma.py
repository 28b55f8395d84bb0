import numpy as np
import pytest
from scipy.optimize import nnls

from msa_gui.features import nnls_chroma
from msa_gui.features.nnls_chroma import CHROMA_RATE, compute_nnls_chroma, estimate_tuning
from tests.harmony.keyboard import play


@pytest.mark.parametrize("shift", [-0.42, -0.2, 0, 0.3])
def test_the_tuning_is_found_and_the_notes_stay_in_their_classes(shift):
    sound, _ = play(["D:min/b3"], shift)
    assert estimate_tuning(sound) == pytest.approx(shift, abs=0.04)
    bass, treble = compute_nnls_chroma(sound).mean(axis=0).reshape(2, 12)
    assert bass.argmax() == 5 and set(np.argsort(treble)[-3:]) == {2, 5, 9}
    assert np.sort(treble)[-4] < 0.4 * np.sort(treble)[-3]


def test_frames_are_centred_on_their_times_across_chunks():
    chroma = compute_nnls_chroma(play(["C:maj"] * 7 + ["F#:maj"])[0])
    assert np.argmax(chroma[:, 12 + 6] > chroma[:, 12]) / CHROMA_RATE == pytest.approx(14, abs=0.15)


def test_the_solver_comes_close_to_scipys():
    notes, rng = nnls_chroma._note_spectra(), np.random.default_rng(0)
    spectrum = notes @ (rng.random(84) < 0.1) + rng.random(256) ** 4
    gram = notes.T @ notes
    rate = 1 / gram.sum(axis=0).max()
    found = nnls_chroma._non_negative_least_squares(rate * spectrum @ notes, np.eye(84) - rate * gram)
    np.testing.assert_allclose(found, nnls(notes, spectrum)[0], atol=0.03)


def test_silence_has_no_chroma():
    assert not compute_nnls_chroma(np.zeros(10_000, np.float32)).any()
