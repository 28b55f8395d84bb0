"""Suggested names for section types, from repetition, position, loudness and brightness."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import numpy as np

from msa_gui.annotations.model import SILENCE, Hierarchy, Segments
from msa_gui.annotations.overlap import overlaps
from msa_gui.features.beat_sync import beat_means
from msa_gui.features.spectra import Spectra

LONGEST_SONG = 12 * 60  # seconds: a longer recording is a set or an album, with many choruses
_TREBLE = slice(64, None)  # mel bands, from 2 kHz
_LEAST_STEP = 1.5  # dB: differences in level much under this tell nothing
_MOSTLY = 0.6  # of a type's time, for it to take a name from the suggested level
_LATENESS = 4  # a quarter of the song later counts as much as twice the time, or as being louder


def with_names(hierarchy: Hierarchy, spectra: Spectra) -> Hierarchy:
    """Name the suggested level's types, if they are in song form, and pass the names to the other levels."""
    sections = tuple(each for each in hierarchy.levels[hierarchy.suggested] if each.label != SILENCE)
    names = _names(sections, spectra) if sections[-1].end <= LONGEST_SONG else {}
    named = tuple(replace(each, label=names[each.label]) for each in sections if each.label in names)
    return replace(hierarchy, levels={m: _inherited(level, named) for m, level in hierarchy.levels.items()})


def _names(sections: Segments, spectra: Spectra) -> dict[str, str]:
    """One name at most for each type. Song form has a chorus that returns, and a verse between."""
    labels = [each.label for each in sections]
    order = [label for at, label in enumerate(labels) if not at or label != labels[at - 1]]
    seconds: Counter[str] = Counter()
    for each in sections:
        seconds[each.label] += round(each.duration)
    returning = [label for label in seconds if order.count(label) > 1]
    if not returning:
        return {}
    scores = _chorus_scores(sections, spectra)
    chorus = max(returning, key=scores.__getitem__)
    verse, pre_chorus = _verse_and_pre_chorus(order, chorus, seconds)
    if not verse:
        return {}
    names = {chorus: "Chorus", verse: "Verse"}
    if pre_chorus:
        names[pre_chorus] = "Pre-chorus"
    names.setdefault(order[0], "Intro")
    if order[-1] not in order[:-1]:
        names.setdefault(order[-1], "Outro")
    choruses = [at for at, label in enumerate(order) if label == chorus]
    late = order[choruses[min(1, len(choruses) - 2)] : choruses[-1]]
    if new := [label for label in late if order.count(label) == 1 and label not in names]:
        names[max(new, key=seconds.__getitem__)] = "Bridge"
    return names


def _chorus_scores(sections: Segments, spectra: Spectra) -> dict[str, float]:
    """A chorus is loud and bright, takes up much of the song, and is heard late in it."""
    spans = np.array([(each.start, each.end) for each in sections])
    kinds = list(dict.fromkeys(each.label for each in sections))
    members = np.array([[each.label == kind for each in sections] for kind in kinds]) * np.diff(spans).T
    seconds = members.sum(axis=1)
    shares = members / seconds[:, None]

    def standing(levels: np.ndarray) -> np.ndarray:
        means = shares @ beat_means(levels, spans.ravel())[::2]  # not the gaps between them
        return (means - np.average(means, weights=seconds)) / _LEAST_STEP

    middles = spans.mean(axis=1) / spans.max()
    scores = (
        np.tanh(standing(spectra.loudness))
        + np.tanh(standing(spectra.mel[:, _TREBLE].mean(axis=1)))
        + np.log2(seconds)
        + _LATENESS * shares @ middles
    )
    return dict(zip(kinds, scores.tolist(), strict=True))


def _verse_and_pre_chorus(order: list[str], chorus: str, seconds: Counter[str]) -> tuple[str, str]:
    """Read backwards from the choruses: what usually leads into them, and what leads into that."""

    def leading_into(label: str, times: int) -> str:
        before = Counter(a for a, b in pairwise(order) if b == label and a != chorus)
        usual = max(before, key=lambda each: (before[each], seconds[each]), default="")
        return usual if before[usual] >= times else ""

    nearest = leading_into(chorus, 1)
    farther = leading_into(nearest, 2) if nearest else ""
    # What opens the song and returns is the intro, unless it is the longer of the two.
    if farther and seconds[farther] >= seconds[nearest] * (1 if farther == order[0] else 2 / 3):
        return farther, nearest
    return nearest, ""


def _inherited(level: Segments, named: Segments) -> Segments:
    """Give each type the name that covers most of it. Of several with one name, the longest has it plain."""
    seconds: defaultdict[str, float] = defaultdict(float)
    for each in level:
        seconds[each.label] += each.duration
    names: dict[str, str] = {}
    for (label, name), overlap in overlaps(level, named):
        if overlap >= _MOSTLY * seconds[label]:
            names[label] = f"{name} {label}" if name in names.values() else name
    return tuple(replace(each, suggestion=names.get(each.label, "")) for each in level)
