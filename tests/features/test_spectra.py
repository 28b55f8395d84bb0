import sys
from unittest.mock import Mock

import librosa
import numpy as np
import pytest
import scipy.fft

from msa_gui.errors import MsaError
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.harmonic import harmonic_part
from msa_gui.features.spectra import RATE, cepstrum, compute_spectra, mel_bank

pytestmark = pytest.mark.xdist_group("librosa")  # it compiles for a while, so in one worker only


def tone(frequency, seconds=2, partials=1):
    times = np.arange(seconds * RATE) / RATE
    waves = (np.sin(2 * np.pi * frequency * n * times) / n for n in range(1, partials + 1))
    return (0.1 * sum(waves)).astype(np.float32)


@pytest.mark.parametrize("bands", [42, 128])
def test_mel_bank_is_librosas(bands):
    assert np.allclose(mel_bank(bands).T, librosa.filters.mel(sr=RATE, n_fft=2048, n_mels=bands), atol=1e-7)


def test_mel_and_mfcc_are_librosas(demo_song):
    mono = demo_song.mono[: 30 * RATE]
    spectra = compute_spectra(mono)

    def log_mel(bands):
        power = librosa.feature.melspectrogram(y=mono, sr=RATE, n_mels=bands, pad_mode="constant")
        return librosa.power_to_db(power, amin=1e-6, top_db=None)

    assert np.allclose(spectra.mel, log_mel(128).T, atol=0.02)
    assert np.allclose(spectra.mfcc, librosa.feature.mfcc(S=log_mel(42), n_mfcc=13)[1:].T, atol=0.05)


def test_cepstrum_is_the_cosine_transform():
    rows = np.random.default_rng(0).normal(size=(5, 42)).astype(np.float32)
    assert np.allclose(cepstrum(rows, 13), scipy.fft.dct(rows, norm="ortho")[:, :13], atol=1e-5)


def test_cqt_is_librosas_across_its_chunks(demo_song):
    ours, theirs = 10 ** (compute_cqt(demo_song.mono) / 20), np.abs(librosa.cqt(demo_song.mono, sr=RATE)).T
    for frames in (slice(None), slice(4090, 4102)):
        assert np.linalg.norm((ours - theirs)[frames]) < 0.03 * np.linalg.norm(theirs[frames])


def test_loudness_is_the_mean_square():
    assert compute_spectra(tone(440)).loudness[40] == pytest.approx(10 * np.log10(0.1**2 / 2), abs=0.01)


@pytest.mark.parametrize("pitch", range(45, 74, 5))
def test_chroma_names_the_pitch_class(pitch):
    chroma = compute_spectra(tone(440 * 2 ** ((pitch - 69) / 12), partials=6)).chroma
    assert chroma.mean(axis=0).argmax() == pitch % 12


def test_harmonic_part_keeps_a_tone_and_drops_clicks():
    steady = tone(440, seconds=8)
    mixed = steady.copy()
    mixed[RATE // 4 :: RATE // 2] += 5
    inner = slice(RATE, -RATE)
    left = np.linalg.norm((harmonic_part(mixed) - steady)[inner])
    assert left < 0.2 * np.linalg.norm((mixed - steady)[inner])


@pytest.mark.parametrize("module", [None, Mock(harmonic=Mock(side_effect=PermissionError))])
def test_harmonic_part_says_plainly_that_librosa_cannot_load_or_compile(monkeypatch, module):
    monkeypatch.setitem(sys.modules, "librosa.effects", module)
    with pytest.raises(MsaError, match="Drums cannot be removed"):
        harmonic_part(tone(440))
