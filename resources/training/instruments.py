"""Instruments with random sounds, so that the networks cannot learn any one of them."""

import numpy as np

from msa_gui.features.spectra import RATE

_TABLE = 2048
_TIME = np.arange(3 * RATE, dtype=np.float32) / RATE
_VOWELS = np.array(
    [(730, 1090, 2440), (530, 1840, 2480), (270, 2290, 3010), (570, 840, 2410), (300, 870, 2240)]
)


def log_uniform(rng: np.random.Generator, low: float, high: float) -> float:
    """A log-uniform random number."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def hertz(pitch: float) -> float:
    return 440 * 2 ** ((pitch - 69) / 12)


def _wavetable(partials: np.ndarray) -> np.ndarray:
    spread = np.exp(1j * np.arange(len(partials)) ** 2.0)  # phases that keep the peaks low
    cycle = np.fft.irfft(np.insert(partials * spread, 0, 0), _TABLE)
    return (cycle / (cycle.std() + 1e-9)).astype(np.float32)


def _table_indices(cycles: np.ndarray) -> np.ndarray:
    return (cycles * _TABLE).astype(np.int32) & (_TABLE - 1)


def noise(rng: np.random.Generator, seconds: float, low: float, high: float) -> np.ndarray:
    """(samples,) band-pass noise from `low` to `high` Hz, with a random colour and unit variance."""
    size = 1 << int(np.ceil(np.log2(seconds * RATE)))
    frequencies = np.fft.rfftfreq(size, 1 / RATE) + 1
    gains = 1 / (1 + (low / frequencies) ** 3) / (1 + (frequencies / high) ** 2)
    gains *= np.interp(np.log(frequencies), np.linspace(4, 9.3, 14), np.exp(rng.normal(0, 0.4, 14)))
    sound = np.fft.irfft(np.fft.rfft(rng.standard_normal(size)) * gains)[: int(seconds * RATE)]
    return (sound / sound.std()).astype(np.float32)


def _noise_burst(rng: np.random.Generator, decay: float, low: float, high: float) -> np.ndarray:
    sound = noise(rng, min(5 * decay, 2.9), low, high)
    return sound * np.exp(-_TIME[: len(sound)] / decay)


def _membrane(rng: np.random.Generator, pitch: float, decay: float, rattle: np.ndarray) -> np.ndarray:
    time = _TIME[: max(int(5 * decay * RATE), len(rattle))]
    cycles = pitch * (time + rng.uniform(0.002, 0.04) * (1 - np.exp(-time / 0.02)))
    sound = 1.4 * np.sin(2 * np.pi * cycles) * np.exp(-time / decay)
    sound[: len(rattle)] += rattle
    return sound.astype(np.float32)


def drum_kit(rng: np.random.Generator) -> dict[str, np.ndarray]:
    def draw(low: float, high: float) -> float:
        return log_uniform(rng, low, high)

    def snare() -> np.ndarray:
        wires = draw(0.5, 3) * _noise_burst(rng, draw(0.015, 0.11), draw(150, 1200), draw(1500, 9000))
        sound = _membrane(rng, draw(150, 330), draw(0.015, 0.07), wires)
        return sound * draw(0.7, 2) / sound[:1000].std() / 1.5

    beater = draw(0.05, 0.9) * _noise_burst(rng, draw(0.003, 0.02), 100, draw(800, 6000))
    return {
        "kick": draw(0.9, 2.5) * _membrane(rng, draw(42, 90), draw(0.025, 0.16), beater),
        "snare": snare(),
        "clap": draw(1, 4) * _noise_burst(rng, draw(0.008, 0.04), draw(20, 800), 11000),
        "rim": 0.5 * snare(),
        "hat": draw(0.06, 0.5) * _noise_burst(rng, draw(0.008, 0.04), draw(2000, 7000), 11000),
        "open": draw(0.08, 0.4) * _noise_burst(rng, draw(0.05, 0.2), draw(1500, 6000), 11000),
        "ride": draw(0.05, 0.3) * _noise_burst(rng, draw(0.1, 0.35), draw(800, 5000), 9000),
        "crash": draw(0.15, 0.7) * _noise_burst(rng, draw(0.25, 0.7), draw(500, 3000), 9000),
        "shaker": draw(0.05, 0.3) * _noise_burst(rng, draw(0.01, 0.05), draw(1000, 6000), 10000),
        **{
            name: draw(0.5, 1.3)
            * _membrane(rng, pitch, draw(0.04, 0.15), 0.3 * _noise_burst(rng, 0.015, 200, 3000))
            for name, pitch in (("floor", draw(70, 120)), ("tom", draw(110, 200)), ("conga", draw(180, 600)))
        },
    }


class Instrument:
    """Wavetable synthesis, plucked or sustained: a bright waveform crossfades into a duller one."""

    def __init__(self, rng: np.random.Generator, *, sustained: bool = False, bright: bool = False) -> None:
        slope = rng.uniform(0.3, 0.9) if bright else rng.uniform(0.7, 2.4)
        self._partials = np.exp(rng.normal(0, 0.5, 60)) / np.arange(1, 61) ** slope
        self._dulling = 0 if bright else rng.uniform(0, 1.2)
        attack = log_uniform(rng, 0.01, 0.15) if sustained else log_uniform(rng, 0.001, 0.012)
        decay = log_uniform(rng, 1.5, 20) if sustained or bright else log_uniform(rng, 0.12, 1.5)
        self._envelope = np.minimum(_TIME / attack, 1) * np.exp(-_TIME / decay)
        self._brightness = np.exp(-_TIME / log_uniform(rng, 0.03, 0.5))
        self._release = np.linspace(1, 0, int(log_uniform(rng, 0.01, 0.15) * RATE), dtype=np.float32)
        self._click = (not sustained) * log_uniform(rng, 0.02, 0.6) * _noise_burst(rng, 0.005, 300, 5000)
        self._tuning = rng.normal(0, 0.06)
        self._waves: dict[int, np.ndarray] = {}

    def note(self, pitch: int, seconds: float) -> np.ndarray:
        size = min(int(seconds * RATE) + len(self._release), len(_TIME))
        if len(self._waves.get(pitch, ())) < size:
            made = min(max(2 * size, len(self._click)), len(_TIME))
            frequency = hertz(pitch + self._tuning)
            partials = self._partials[: int(RATE / 2 / frequency)]
            indices = _table_indices(np.float32(frequency) * _TIME[:made])
            dull = _wavetable(partials / np.arange(1, len(partials) + 1) ** self._dulling)[indices]
            wave = (dull + self._brightness[:made] * (_wavetable(partials)[indices] - dull)) * self._envelope[
                :made
            ]
            wave[: len(self._click)] += self._click
            self._waves[pitch] = wave
        sound = self._waves[pitch][:size].copy()
        sound[-len(self._release) :] *= self._release
        return sound


class Singer:
    """Formant synthesis of vowels with a pitch scoop and vibrato, some of them after a consonant."""

    def __init__(self, rng: np.random.Generator, *, rapping: bool) -> None:
        self._rng, self._rapping = rng, rapping
        self._formants = _VOWELS * rng.uniform(0.9, 1.2)
        self._vibrato = rng.uniform(0, 0.03) * np.sin(35 * _TIME) * np.minimum(_TIME / 0.4, 1)
        self._consonants = [0.35 * _noise_burst(rng, 0.025, low, 9000) for low in (800, 2000, 4500)]

    def note(self, pitch: int, seconds: float, syllable: int) -> np.ndarray:
        time = _TIME[: max(min(int(seconds * RATE), len(_TIME)), 2)]
        frequency = hertz(pitch + self._rng.normal(0, 1.5 if self._rapping else 0.15))
        overtones = frequency * np.arange(1, int(5000 / frequency))[:, None]
        peaks = 1 / (1 + ((overtones - self._formants[syllable % 5]) / 130) ** 2)
        partials = peaks @ [1, 0.6, 0.35] + 0.5 * (frequency / overtones[:, 0]) ** 2
        scoop = self._rng.normal(-0.03, 0.06) * np.exp(-time / (0.3 if self._rapping else 0.05))
        cycles = np.cumsum(1 + scoop + self._vibrato[: len(time)]) * (frequency / RATE)
        sound = _wavetable(partials)[_table_indices(cycles)] * np.minimum(
            np.minimum(time, time[::-1]) / 0.035, 1
        )
        if syllable // 5 < len(self._consonants):
            consonant = self._consonants[syllable // 5][: len(sound)]
            sound[: len(consonant)] += consonant
        return sound
