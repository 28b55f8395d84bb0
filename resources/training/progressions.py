"""Random functional harmony, for what Billboard lacks: quick changes, dominants in minor keys, dim chords."""

import numpy as np

from resources.training.lead_sheets import LabRows, LeadSheet

_NAMES = ("C", "Db", "D", "Eb", "E", "F", "Gb", "G", "Ab", "A", "Bb", "B")
# The tonic, subdominant and dominant chords of major and of minor: semitones above the tonic, and quality.
_FUNCTIONS = (
    (
        [(0, "maj")] * 5 + [(0, "maj/3"), (0, "maj7"), (9, "min"), (9, "min7"), (4, "min"), (4, "min7")],
        [(5, "maj")] * 3 + [(5, "maj7"), (2, "min"), (2, "min/b3"), (2, "min7"), (5, "min"), (6, "hdim7")],
        [(7, "maj"), (7, "7")] * 3 + [(7, "maj/3"), (7, "7/3"), (7, "7/b7"), (7, "sus4"), (11, "dim")],
    ),
    (
        [(0, "min")] * 5 + [(0, "min/b3"), (0, "min/5"), (0, "min7"), (3, "maj"), (8, "maj")],
        [(5, "min")] * 3 + [(5, "min/5"), (5, "min7"), (8, "maj"), (8, "maj7"), (2, "hdim7"), (6, "dim7")],
        [(7, "maj"), (7, "7")] * 3 + [(7, "maj/3"), (7, "7/5"), (7, "7(b9)"), (10, "maj"), (11, "dim7")],
    ),
)
_MOVES = ((0.2, 0.45, 0.35), (0.25, 0.15, 0.6), (0.85, 0.05, 0.1))  # from each function to each


def functional_chords(sheet: LeadSheet, rng: np.random.Generator) -> LabRows:
    """Chords for the sheet's beats, in phrases that may return and may move to a near key."""
    home, pace = (int(rng.integers(12)), int(rng.integers(2))), rng.choice([1, 1, 2, 2, 4])
    phrases: list[list[str]] = []
    while 16 * len(phrases) < len(sheet.positions):
        if len(phrases) > 1 and rng.random() < 0.35:
            phrases.append(phrases[rng.integers(len(phrases))])
            continue
        shift, turn = [(0, 0), (7, 0), (9 - 6 * home[1], 1), (0, 1)][rng.choice(4, p=[0.7, 0.1, 0.12, 0.08])]
        tonic, functions, function, labels = home[0] + shift, _FUNCTIONS[home[1] ^ turn], 0, []
        while len(labels) < 16:
            root, quality = functions[function][rng.integers(len(functions[function]))]
            if labels and rng.random() < 0.12:  # led to by its own dominant
                step, applied = [(7, "7"), (7, "7/3"), (7, "maj"), (11, "dim7")][rng.integers(4)]
                labels[-1] = f"{_NAMES[(tonic + root + step) % 12]}:{applied}"
            beats = pace * rng.choice([1, 1, 2])
            labels += [f"{_NAMES[(tonic + root) % 12]}:{quality}"] * (beats - len(labels) % beats)
            function = rng.choice(3, p=_MOVES[function])
        phrases.append(labels[:16])
    labels = [label for phrase in phrases for label in phrase]
    return list(zip(sheet.times[:-1].tolist(), sheet.times[1:].tolist(), labels, strict=False))
