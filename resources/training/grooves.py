"""Rhythm patterns for the band. Each is an array of velocities: (bars, beats, subdivisions)."""

import numpy as np

BARS = 2  # in a pattern

# How often a kick drum falls on each sixteenth of a bar.
_KICKS = np.array([[97, 3, 14, 20], [4, 3, 35, 17], [62, 8, 42, 12], [4, 6, 17, 7]]) / 100


def _in_metre(pattern: np.ndarray, metre: int, parts: int) -> np.ndarray:
    """A pattern in 4/4 and sixteenths, cut to another metre."""
    beats = {2: [0, 1], 3: [0, 1, 3]}.get(metre, np.arange(metre) % 4)
    return pattern[:, beats][:, :, [0, 1, 2, 3] if parts == 4 else [0, 1, 2]]


def _random_pattern(probabilities: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A bar, and its repeat with another ending."""
    bars = (rng.random((BARS, 4, 4)) < probabilities).astype(float)
    same = rng.choice([2, 3, 4, 4])
    bars[1, :same] = bars[0, :same]
    return bars


def _steps(*steps: int) -> np.ndarray:
    return np.tile(np.isin(np.arange(16), steps).reshape(4, 4).astype(float), (BARS, 1, 1))


def _every(step: int, first: int = 0) -> np.ndarray:
    return _steps(*range(first, 16, step))


def _ostinato(tempo: float, parts: int, rng: np.random.Generator) -> np.ndarray:
    """Quarters, eighths or sixteenths, as a hand can play them at this tempo."""
    probabilities = np.array([0.15 + 0.7 * (tempo > 150), 1, 0.7 * (tempo < 105) + 0.25 * (tempo < 140)])
    step = int(rng.choice([4, 2, 1], p=probabilities / probabilities.sum()))
    if parts == 3 and tempo < 115 and rng.random() < 0.7:
        step = 1
    return _every(step) * np.array([1, *rng.uniform(0.4, 1.05) * np.array([0.8, 1, 0.8])])


def drum_groove(
    style: str, tempo: float, metre: int, parts: int, rng: np.random.Generator, *, main: bool
) -> dict[str, np.ndarray]:
    """A song's `main` groove has the backbeat that sets its tempo. Others may halve or double it."""
    kick, snare = (
        _random_pattern(_KICKS * [1, *[1 if tempo < 135 else 0.2, 1, 1 if tempo < 135 else 0.3]], rng),
        _every(8, 4),
    )
    cymbal = str(rng.choice(["hat", "hat", "hat", "open", "ride"]))
    groove = {cymbal: _ostinato(tempo, parts, rng)}
    roll = rng.random()
    if style == "dance":
        kick = _every(4) if roll < 0.85 else kick
        groove["open"] = _every(4, 2) * (rng.random() < 0.6)
        snare = snare * (rng.random() < 0.8)
    elif style == "funk":
        kick = _steps(0, 10) if tempo > 150 else _random_pattern(_KICKS**0.8 * [[1], [1], [0.7], [1]], rng)
        snare = snare + rng.uniform(0.1, 0.7) * _random_pattern(np.array([0, 0.25, 0.08, 0.3]), rng)
    elif style == "metal" and roll < 0.55:
        kick = [_every(2), _every(1), _every(4) + _every(4, 2) + _every(4, 3), _every(4)][
            rng.integers(4)
        ] * 0.8
        groove = {str(rng.choice(["crash", "ride", "open"])): 0.6 * _every(int(rng.choice([2, 4, 4])))}
    elif style == "offbeat" and roll < 0.8:
        kick, snare = [
            (_every(4), _steps(3, 6, 11, 14)),
            (_every(8, 4), 0.6 * _every(8, 4)),
            (_steps(0, 6, 8, 14), 0.5 * _steps(0, 6, 12)),
            (_steps(0, 6, 12), _steps(3, 6, 10, 12) * 0.6),
            (_every(4) * rng.uniform(0.2, 1), _every(4, 2)),
            (0 * kick, _every(4, 2)),
        ][rng.integers(6)]
        groove = groove if rng.random() < 0.6 else {}
    elif roll > 0.8:
        kick = [_every(8), _every(4), _steps(0, 8, 10), _steps(0, 6, 8)][rng.integers(4)]
    feel = rng.random() * (4 if main else 1)
    if feel < 0.14 and tempo > 115:
        kick, snare = kick * (1 - _steps(8)), _steps(8)
    elif feel < 0.24 and style == "metal":
        kick, snare = (_every(4), _every(4, 2)) if rng.random() < 0.6 else (_every(4, 2), _every(4))
    elif 0.24 < feel < 0.3:
        snare = [_every(4), _steps(4, 6, 12), _steps(12), 0 * snare][rng.integers(4)]
    elif 0.3 < feel < 0.35:
        groove = {"floor": 0.6 * _ostinato(tempo, parts, rng), "tom": _random_pattern(np.array(0.15), rng)}
    groove |= {"kick": kick, "rim" if style == "ballad" and rng.random() < 0.5 else "snare": snare}
    if rng.random() < 0.25:
        groove["shaker"] = _every(1) * rng.uniform(0.3, 1, 4)
    if rng.random() < 0.15:
        groove["conga"] = 0.5 * _random_pattern(np.array(0.3), rng)
    return {drum: _in_metre(pattern, metre, parts) for drum, pattern in groove.items()}


def note_groove(
    role: str, style: str, tempo: float, metre: int, parts: int, rng: np.random.Generator
) -> np.ndarray:
    """When the `bass`, the `chords`, an `arpeggio` or a `pad` begins a note."""
    syncopated = _random_pattern(np.array([[0.9, 0.05, 0.3, 0.3], *[[0.4, 0.1, 0.5, 0.2]] * 3]), rng)
    ostinato, offbeats = _ostinato(tempo, parts, rng), _every(4, 2)
    skank = [offbeats] * (4 if style == "offbeat" else 2 if style == "dance" else 0)
    choices = {
        "pad": [_steps(0)],
        "arpeggio": [ostinato, ostinato, _every(2), _steps(0, 3, 6, 8, 11, 14), syncopated],
        "bass": [_steps(0), _every(8), _every(4), _every(2), _random_pattern(_KICKS, rng),
                 _steps(0, 6, 8, 14), syncopated, _steps(0, 6, 12), *[offbeats] * 3 * (style == "dance")],
        "chords": [_steps(0), _every(4), _every(4), ostinato, ostinato, _steps(0, 4, 6, 10, 12, 14),
                   _every(8, 4), syncopated, syncopated, _steps(0, 6), _steps(0, 3, 6, 10, 12),
                   offbeats, *skank],
    }[role]  # fmt: skip
    if metre == 3 and role == "chords":
        choices += [_every(4), _every(8, 4)] * 3
    if style == "metal" and role != "pad":
        choices = [_every(2), _every(2), _every(1), syncopated, _steps(0), _every(2) + _every(4, 3)]
    return _in_metre(choices[rng.integers(len(choices))], metre, parts)
