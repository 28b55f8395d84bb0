"""Functional labels, such as Verse and Chorus. Sections with one letter get one name."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Segments
from msa_gui.annotations.overlap import overlaps
from msa_gui.learned.form_network import NAMES
from msa_gui.structure.fused.clustering import agglomerate, merge_above

INTRO, VERSE, PRE_CHORUS, CHORUS, BRIDGE, INSTRUMENTAL, OUTRO = range(len(NAMES))

_SUNG = [VERSE, PRE_CHORUS, CHORUS, BRIDGE]
_UNSUNG = [INTRO, INSTRUMENTAL, OUTRO]  # one class, named by its position in the song
_MERGE_THRESHOLD = 0.45  # the probability from which two sections are of one type
_NAME_WEIGHT = 0.3  # the share of that probability which comes from their names
_END_THRESHOLD = 0.5  # the probability from which a first Intro or a last Outro leaves its type
_CHORUS_BOOST = 1.9  # a missed chorus costs more than a false one
_MAX_TYPES = 9  # so that the usual ten levels have room for the phrases
_MIN_COVERAGE = 0.6  # of a type's time, for it to take a name from the suggested level


def _recurs(chosen: np.ndarray) -> bool:
    """Whether a (sections,) mask has more than one run of True."""
    return int(np.count_nonzero(np.diff(chosen.astype(int), prepend=0) == 1)) > 1


def _is_song_form(types: np.ndarray) -> bool:
    """A type recurs after another, or occurs three times, as the verse of a strophic song does."""
    labels, counts = np.unique(types, return_counts=True)
    return len(labels) > 1 and (counts.max() >= 3 or any(_recurs(types == each) for each in labels))


def _likeliest(probabilities: np.ndarray) -> np.ndarray:
    """(sections, 7) probabilities to (sections,) names, with the unsung ones pooled as INSTRUMENTAL."""
    unsung = np.maximum(probabilities[:, _UNSUNG].max(axis=1), 0.8 * probabilities[:, _UNSUNG].sum(axis=1))
    return np.array([*_SUNG, INSTRUMENTAL])[np.column_stack([probabilities[:, _SUNG], unsung]).argmax(axis=1)]


def _names(probabilities: np.ndarray, types: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """(sections,) indices into NAMES: the probabilities are pooled by type, then the rules of form apply."""
    members = (types == types[:, None]) * lengths
    pooled = members @ probabilities / members.sum(axis=1, keepdims=True)
    pooled[:, CHORUS] *= _CHORUS_BOOST
    for at, name in ((0, INTRO), (-1, OUTRO)):
        if probabilities[at, name] > _END_THRESHOLD:
            pooled[at] = np.eye(len(NAMES))[name]
    names = _likeliest(pooled)
    if not _recurs(names == CHORUS):
        pooled[:, [CHORUS, PRE_CHORUS]] = 0
        names = _likeliest(pooled)
    if VERSE not in names and (names != CHORUS).any():
        likeliest = (pooled[:, VERSE] * lengths * (names != CHORUS)).argmax()
        names[(types == types[likeliest]) & (names != CHORUS)] = VERSE
    for label in np.unique(types[names == VERSE]):
        occurrences = np.flatnonzero(types == label)
        before, after = np.maximum(occurrences - 1, 0), np.minimum(occurrences + 1, len(names) - 1)
        leads_in = (names[before] == VERSE) & (types[before] != label) & (names[after] == CHORUS)
        if len(leads_in) > 1 and leads_in.all():  # a second verse type that always leads to the chorus
            names[occurrences] = PRE_CHORUS
    sung = np.flatnonzero(names != INSTRUMENTAL)
    names[: sung[0]], names[sung[-1] + 1 :] = INTRO, OUTRO
    return names


def types_and_names(
    probabilities: np.ndarray, same: np.ndarray, lengths: np.ndarray, *, song: bool
) -> tuple[np.ndarray, np.ndarray | None]:
    """(sections,) types and indices into NAMES, from `section_probabilities`. Only song forms get names."""
    if song:
        same = (1 - _NAME_WEIGHT) * same + _NAME_WEIGHT * probabilities @ probabilities.T
    types = merge_above(_MERGE_THRESHOLD, same, lengths, np.arange(len(lengths)))
    if not (song and _is_song_form(types)):
        return types, None
    names = _names(probabilities, types, lengths)
    types = types * len(NAMES) + names
    for _, merged in agglomerate(np.where(names == names[:, None], same, -1), lengths, types):
        if len(np.unique(types)) <= _MAX_TYPES:
            break
        types = merged
    return types, names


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
            share[_UNSUNG] = 0, share[_UNSUNG].sum(), 0
        if share.any() and share.max() >= _MIN_COVERAGE * share.sum():
            names[label] = NAMES[share.argmax()]
    return tuple(replace(each, suggestion=names.get(each.label, "")) for each in level)
