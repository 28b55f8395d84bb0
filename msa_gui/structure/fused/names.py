"""Functional labels, such as Verse and Chorus. Sections with one letter get one name."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import SILENCE, Hierarchy, Segments
from msa_gui.annotations.overlap import overlaps
from msa_gui.features.beat_sync import runs
from msa_gui.learned.form_network import NAMES
from msa_gui.structure.fused.clustering import agglomerate, merge_above

INTRO, VERSE, PRE_CHORUS, CHORUS, BRIDGE, INSTRUMENTAL, OUTRO = range(len(NAMES))

SUNG = [VERSE, PRE_CHORUS, CHORUS, BRIDGE]
UNSUNG = [INTRO, INSTRUMENTAL, OUTRO]  # one class, named by its position in the song
_MERGE_THRESHOLD = 0.42  # the probability from which two sections are of one type
_NAME_WEIGHT = 0.3  # the share of that probability which comes from their names
_END_THRESHOLD = 0.5  # the probability from which a first Intro or a last Outro leaves its type
_MAX_END_SECONDS, _MAX_END_SHARE = 100, 0.35  # 99% of Billboard's songs have no longer Intro or Outro
_CHORUS_BOOST = 1.9  # a missed chorus costs more than a false one
_MAX_TYPES = 9  # so that the usual ten levels have room for the phrases
_MIN_COVERAGE = 0.6  # of a type's time, for it to take a name from the suggested level


def _is_song_form(types: np.ndarray) -> bool:
    """A type recurs after another, or occurs three times, as the verse of a strophic song does."""
    labels, counts = np.unique(types, return_counts=True)
    return len(labels) > 1 and (counts.max() >= 3 or any(len(runs(types == each)) > 1 for each in labels))


def pooled_by_type(values: np.ndarray, types: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """(sections, n): each row becomes the mean over the time of its type."""
    members = (types == types[:, None]) * seconds
    return members @ values / members.sum(axis=1, keepdims=True)


def _likeliest(probabilities: np.ndarray) -> np.ndarray:
    """(sections, 7) probabilities to (sections,) names, with the unsung ones pooled as INSTRUMENTAL."""
    unsung = np.maximum(probabilities[:, UNSUNG].max(axis=1), 0.8 * probabilities[:, UNSUNG].sum(axis=1))
    return np.array([*SUNG, INSTRUMENTAL])[np.column_stack([probabilities[:, SUNG], unsung]).argmax(axis=1)]


def _pooled_names(probabilities: np.ndarray, types: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """(sections,) names from each type's probabilities, of which at least one is sung."""
    pooled = pooled_by_type(probabilities, types, seconds)
    pooled[:, CHORUS] *= _CHORUS_BOOST
    for at, name in ((0, INTRO), (-1, OUTRO)):
        if probabilities[at, name] > _END_THRESHOLD:
            pooled[at] = np.eye(len(NAMES))[name]
    names = _likeliest(pooled)
    if len(runs(names == CHORUS)) < 2:
        pooled[:, [CHORUS, PRE_CHORUS]] = 0
        names = _likeliest(pooled)
    if VERSE not in names and (names != CHORUS).any():
        likeliest = (pooled[:, VERSE] * seconds * (names != CHORUS)).argmax()
        names[(types == types[likeliest]) & ~np.isin(names, [CHORUS, BRIDGE])] = VERSE
    return names


def _outside_singing(names: np.ndarray) -> np.ndarray:
    """(2, sections) masks of what comes before the first sung section, and after the last."""
    sung = names != INSTRUMENTAL
    return np.array([np.cumsum(sung), np.cumsum(sung[::-1])[::-1]]) == 0


def near_ends(seconds: np.ndarray) -> np.ndarray:
    """(2, sections) masks of what lies within a plausible Intro, and within a plausible Outro."""
    longest = min(_MAX_END_SECONDS, _MAX_END_SHARE * seconds.sum())
    return np.array([np.cumsum(seconds), np.cumsum(seconds[::-1])[::-1]]) <= longest


def section_types(
    probabilities: np.ndarray, same: np.ndarray, seconds: np.ndarray, *, song: bool
) -> tuple[np.ndarray, bool]:
    """(sections,) types from `section_probabilities`, and whether they make the form of a song."""
    if song:
        same = (1 - _NAME_WEIGHT) * same + _NAME_WEIGHT * probabilities @ probabilities.T
    types = merge_above(_MERGE_THRESHOLD, same, seconds, np.arange(len(seconds)))
    if not (song and _is_song_form(types)):
        return types, False
    names = _pooled_names(probabilities, types, seconds)
    before, after = _outside_singing(names)
    names[before], names[after] = INTRO, OUTRO
    types = types * len(NAMES) + names
    for _, merged in agglomerate(np.where(names == names[:, None], same, -1), seconds, types):
        if len(np.unique(types)) <= _MAX_TYPES:
            break
        types = merged
    return types, True


def likeliest_names(probabilities: np.ndarray, types: np.ndarray, seconds: np.ndarray) -> np.ndarray:
    """(sections,) indices into NAMES, one to a type, whatever the kind of form. At least one is sung."""
    names = _pooled_names(pooled_by_type(probabilities, types, seconds), types, seconds)
    ends = _outside_singing(names) & near_ends(seconds)
    for name, chosen, step in zip((INTRO, OUTRO), ends, (1, -1), strict=True):
        while (split := chosen & np.isin(types, types[~chosen])).any():  # a type that is elsewhere too
            chosen &= np.cumsum(split[::step])[::step] == 0
        names[chosen] = name
    return names


def with_names(level: Segments, named: Segments) -> Segments:
    """Give each type the name, among the labels of `named`, that covers most of it. A mixture gets none."""
    shares: defaultdict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(NAMES)))
    for (label, name), seconds in overlaps(level, named):
        shares[label][NAMES.index(name)] += seconds
    names = {}
    for label, share in shares.items():
        share[share < 0.01] = 0  # overlaps left by rounding
        if share[VERSE]:
            share[VERSE], share[PRE_CHORUS] = share[VERSE] + share[PRE_CHORUS], 0
        if np.count_nonzero(share) > 1:  # an Intro or an Outro would turn up elsewhere too
            share[UNSUNG] = 0, share[UNSUNG].sum(), 0
        if share.any() and share.max() >= _MIN_COVERAGE * share.sum():
            names[label] = NAMES[share.argmax()]
    return tuple(
        each if each.label == SILENCE else replace(each, suggestion=names.get(each.label, ""))
        for each in level
    )


def named_as(sections: Segments, hierarchy: Hierarchy, form: str | None) -> Segments:
    """The `sections` with the names that the `hierarchy` has for a kind of form, or for its likeliest."""
    assert hierarchy.readings
    names = hierarchy.readings[form or next(iter(hierarchy.readings))]
    both = zip(hierarchy.levels[hierarchy.suggested], names, strict=True)
    return with_names(sections, tuple(replace(each, label=name) for each, name in both if name))


def with_form(hierarchy: Hierarchy, form: str | None) -> Hierarchy:
    """With every level named for a kind of form, or for the likeliest. Without readings, as it is."""
    if not hierarchy.readings:
        return hierarchy
    levels = {m: named_as(level, hierarchy, form) for m, level in hierarchy.levels.items()}
    return replace(hierarchy, levels=levels, form=form or next(iter(hierarchy.readings)))
