import numpy as np
import pytest
import pywt

from msa_gui.features.ear import cochlea
from msa_gui.features.ear.cochlea import COCHLEA_RATE, DECIMATION, compute_cochleagram, design_cascade
from msa_gui.features.ear.modulations import SCALES, compute_modulations
from msa_gui.features.spectra import RATE


def test_the_filters_are_slaneys():
    design = pytest.importorskip("lyon.utils").design_lyon_filters
    assert np.allclose(design_cascade(), design(RATE, 8, 0.25)[0])


@pytest.mark.parametrize("gain", [1, 0.01])
def test_every_channel_matches_lyon_across_chunks(demo_song, monkeypatch, gain):
    calculator = pytest.importorskip("lyon.calc").LyonCalc()
    monkeypatch.setattr(cochlea, "_CHUNK", 200)
    mono = gain * demo_song.mono[22 * RATE : 28 * RATE]
    theirs = calculator.lyon_passive_ear(mono.astype(float), RATE, DECIMATION, step_factor=0.25)
    ours = compute_cochleagram(mono)
    assert ours.shape == theirs.shape == (6 * RATE // DECIMATION, 96)
    assert (np.linalg.norm(ours - theirs, axis=0) < 0.02 * np.linalg.norm(theirs, axis=0)).all()


def test_silence_and_nothing():
    assert np.abs(compute_cochleagram(np.zeros(RATE, np.float32))).max() < 1e-9
    assert compute_cochleagram(np.zeros(10, np.float32)).shape == (0, 96)


@pytest.mark.parametrize("scale", range(1, 7))
def test_a_modulation_lands_in_its_channel_and_scale(scale):
    times = np.arange(round(200 * COCHLEA_RATE)) / COCHLEA_RATE
    ear = np.ones((len(times), 96), np.float32)
    ear[:, 30] += np.sin(2 * np.pi * times * 20 / 2**scale / 3)  # at 20 frames a second
    atm = compute_modulations(ear, np.arange(401) / 2)
    assert atm.shape == (400, 768)
    assert divmod(int(atm.mean(axis=0).argmax()), 96) == (scale, 30)


def test_every_scale_centres_a_burst_on_its_beat():
    ear = np.zeros((round(200 * COCHLEA_RATE), 96), np.float32)
    ear[round(100.2 * COCHLEA_RATE) : round(100.3 * COCHLEA_RATE), 0] = 1
    scales = compute_modulations(ear, np.arange(401) / 2)[:, ::96]
    assert np.allclose(np.arange(400) @ scales / scales.sum(axis=0), 200, atol=0.5)


def test_modulations_are_pywavelets_undecimated_transform():
    ear = np.random.default_rng(0).random((1280, 96), np.float32)
    mirrored = np.vstack([ear, ear[::-1]])  # PyWavelets wraps around
    levels = pywt.swt(mirrored, "bior2.2", SCALES, axis=0)[::-1]
    # Its details lead by a step, and gain a root of two at each level.
    details = [np.roll(detail, 2**at, axis=0)[:1280] / 2 ** (at / 2) for at, (_, detail) in enumerate(levels)]
    theirs = np.abs(np.hstack(details)).reshape(128, 10, 768).mean(axis=1)
    assert np.allclose(compute_modulations(ear, np.arange(129) * 10 / COCHLEA_RATE), theirs, atol=1e-5)
