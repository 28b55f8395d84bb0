import itertools

import numpy as np
from scipy import signal

from msa_gui.audio import demo
from msa_gui.audio.decode import decode


def test_the_form_covers_the_song_on_bar_lines(demo_samples):
    samples, rate = demo_samples
    assert "".join(section.label for section in demo.FORM) == "ABCBCDCE"
    assert all(first.end == second.start for first, second in itertools.pairwise(demo.FORM))
    assert (demo.FORM[0].start, demo.FORM[-1].end) == (0, len(samples) / rate)
    assert np.isin([section.start for section in demo.FORM], demo.BEATS.downbeats).all()
    assert (demo.BEATS.tempo, demo.BEATS.metre) == (120, 4)
    assert 0.5 < np.abs(samples).max() < 1
    assert 0.5 < np.corrcoef(samples[::9].T)[0, 1] < 0.99


def test_repeats_are_alike_but_not_identical_and_the_chorus_is_loudest(demo_samples):
    samples, rate = demo_samples
    passages = {
        section: samples[round(section.start * rate) :][: 8 * rate].mean(axis=1) for section in demo.FORM
    }
    spectra = {section: signal.welch(sound, nperseg=4096)[1] ** 0.25 for section, sound in passages.items()}
    repeats, contrasts = [], []
    for first, second in itertools.combinations(demo.FORM, 2):
        distance = np.linalg.norm(spectra[first] - spectra[second])
        (repeats if first.label == second.label else contrasts).append(distance)
        assert np.abs(passages[first] - passages[second]).max() > 0.05
    assert 2 * max(repeats) < min(contrasts)
    by_loudness = sorted(demo.FORM, key=lambda section: -passages[section].std())
    assert [section.suggestion for section in by_loudness[:3]] == ["Chorus"] * 3


def test_the_sound_rises_on_the_stated_beats(demo_samples):
    samples, rate = demo_samples
    beat = round(60 / demo.BEATS.tempo * rate)
    power = np.square(samples[:, 0]).reshape(-1, 50, beat // 50).mean(axis=(0, 2))
    assert np.argmax(power - np.roll(power, 1)) == 0


def test_the_file_is_the_same_song_written_once_and_mended_if_cut(demo_samples, private_folders):
    path = demo.demo_file()
    assert path.is_relative_to(private_folders / "state") and path.stem == "Demo song"
    assert np.abs(decode(path).samples - demo_samples[0]).max() < 1e-4
    written, content = path.stat().st_mtime_ns, path.read_bytes()
    assert demo.demo_file().stat().st_mtime_ns == written
    path.write_bytes(content[:1000])
    assert demo.demo_file().read_bytes() == content
