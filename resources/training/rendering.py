"""From a lead sheet to (samples,) mono at RATE, with reverberation, distortion, noise and fades."""

import numpy as np
from scipy.signal import oaconvolve

from msa_gui.features.spectra import RATE
from resources.training.band import Band
from resources.training.instruments import hertz, log_uniform, noise
from resources.training.lead_sheets import LeadSheet

_LOOP = 32  # frames in which each tone makes a whole number of cycles


def chroma_tones(chroma: np.ndarray, hop: float, overtones: float) -> np.ndarray:
    """Resynthesise (frames, 24) bass and treble chroma, `hop` seconds apart, keeping harmony and repeats."""
    size = round(hop * RATE)
    pitches = np.r_[36:48, 60:84]
    time = np.arange(_LOOP * size) / (_LOOP * size)
    cycles = np.round(hertz(pitches) * _LOOP * size / RATE)[:, None] * time % 1
    phases = (2 * np.pi * cycles).astype(np.float32)
    waves = np.sin(phases) + sum(overtones**k * np.sin((k + 1) * phases + k) for k in (1, 2, 3) if overtones)
    waves = waves.reshape(len(pitches), _LOOP, size)
    rise = np.linspace(0, 1, size, endpoint=False, dtype=np.float32)
    levels = np.hstack([chroma, chroma[:, 12:]])
    pairs = np.hstack([levels[:-1], levels[1:]])
    sound = np.empty((len(pairs), size), np.float32)
    for at in range(_LOOP):
        sound[at::_LOOP] = pairs[at::_LOOP] @ np.vstack([waves[:, at] * (1 - rise), waves[:, at] * rise])
    return sound.ravel() / sound.std()


def with_metronome(sheet: LeadSheet, rng: np.random.Generator, overtones: float = 0) -> np.ndarray:
    """No arrangement at all: only the real song's notes tell its bars and its form."""
    assert sheet.chroma is not None
    sound = chroma_tones(*sheet.chroma, overtones)
    tick = noise(rng, 0.05, log_uniform(rng, 20, 300), log_uniform(rng, 3000, 9000))
    tick *= log_uniform(rng, 2, 6) * np.exp(-np.arange(len(tick)) / RATE / log_uniform(rng, 0.004, 0.012))
    for time in sheet.times[:-1]:
        target = sound[round(time * RATE) :][: len(tick)]
        target += tick[: len(target)]
    return _at_analysis_level(sound)


def _applause(size: int, rng: np.random.Generator) -> np.ndarray:
    clap = noise(rng, 0.05, log_uniform(rng, 100, 1200), log_uniform(rng, 1500, 6000))
    clap *= np.exp(-np.arange(len(clap)) / log_uniform(rng, 60, 300))
    impulses = rng.standard_normal(size) * (rng.random(size) < log_uniform(rng, 12, 600) / RATE)
    sound = oaconvolve(impulses, clap)[:size]
    return sound / (sound.std() + 1e-9)


def with_band(sheet: LeadSheet, rng: np.random.Generator, *, drums_alone: bool = False) -> np.ndarray:
    sound = Band(sheet, rng, drums_alone=drums_alone).play()
    sound /= sound.std() + 1e-9
    if sheet.chroma is not None:
        tones = chroma_tones(*sheet.chroma, overtones=rng.uniform(0.2, 0.7))[: len(sound)]
        sound[: len(tones)] += log_uniform(rng, 0.6, 2) * tones
    for margin in (sound[: int(sheet.times[0] * RATE)], sound[int(sheet.times[-1] * RATE) :]):
        if len(margin) > 2 * RATE and rng.random() < 0.4:
            margin += log_uniform(rng, 0.1, 1.2) * _applause(len(margin), rng)
    if rng.random() < 0.75:
        decay = log_uniform(rng, 0.04, 0.3)
        impulse_response = noise(rng, 4 * decay, 150, log_uniform(rng, 1500, 8000))
        impulse_response *= np.exp(-np.arange(len(impulse_response)) / RATE / decay)
        impulse_response *= log_uniform(rng, 0.1, 0.8) / np.linalg.norm(impulse_response)
        impulse_response[0] = 1
        sound = oaconvolve(sound, impulse_response)[: len(sound)]
    sound = np.tanh(sound * np.float32(log_uniform(rng, 0.05, 0.9) / sound.std()))
    sound += np.resize(noise(rng, 5.9, 30, 3000), len(sound)) * np.float32(
        log_uniform(rng, 3e-4, 0.02) * sound.std()
    )
    if rng.random() < 0.25 and len(sound) > 90 * RATE:
        fade = np.linspace(1, 0, int(rng.uniform(8, 25) * RATE), dtype=np.float32) ** rng.uniform(1, 2.5)
        sound[-len(fade) :] *= fade
    return _at_analysis_level(sound)


def _at_analysis_level(sound: np.ndarray) -> np.ndarray:
    return (0.1 * (sound - sound.mean()) / sound.std()).astype(np.float32)
