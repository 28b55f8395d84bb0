"""A name for every section of a song, such that sections with one letter have one name."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from msa_gui.annotations.model import Hierarchy, Segments
from msa_gui.annotations.overlap import overlaps
from msa_gui.learned.form_network import NAMES
from msa_gui.structure.fused.clustering import joined_down_to, mergers

INTRO, VERSE, PRE_CHORUS, CHORUS, BRIDGE, INSTRUMENTAL, OUTRO = range(len(NAMES))

_SUNG = [VERSE, PRE_CHORUS, CHORUS, BRIDGE]
_UNSUNG = [INTRO, INSTRUMENTAL, OUTRO]  # one kind of music, which its place in the song names
_SAME = 0.45  # the probability from which two sections are of one type
_KINSHIP = 0.3  # the share of that which comes from their names
_APART = 0.5  # how surely the first section must be an Intro, or the last an Outro, to leave its type
_CHORUS_ODDS = 1.9  # in its favour, since a chorus that is missed costs more than one too many
_MOST_TYPES = 9  # so that the usual ten levels have room for the phrases
_MOSTLY = 0.6  # of a type's time, for it to take a name from the suggested level


def _returns(chosen: np.ndarray) -> bool:
    return int(np.count_nonzero(np.diff(chosen.astype(int), prepend=0) == 1)) > 1


def _is_song_form(types: np.ndarray) -> bool:
    """A type returns after another, or is heard three times, as the verse of a strophic song is."""
    kinds, counts = np.unique(types, return_counts=True)
    return len(kinds) > 1 and (counts.max() >= 3 or any(_returns(types == each) for each in kinds))


def _likeliest(odds: np.ndarray) -> np.ndarray:
    unsung = np.maximum(odds[:, _UNSUNG].max(axis=1), 0.8 * odds[:, _UNSUNG].sum(axis=1))
    return np.array([*_SUNG, INSTRUMENTAL])[np.column_stack([odds[:, _SUNG], unsung]).argmax(axis=1)]


def _names(own: np.ndarray, types: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    members = (types == types[:, None]) * lengths
    odds = members @ own / members.sum(axis=1, keepdims=True)
    odds[:, CHORUS] *= _CHORUS_ODDS
    for at, name in ((0, INTRO), (-1, OUTRO)):
        if own[at, name] > _APART:
            odds[at] = np.eye(len(NAMES))[name]
    names = _likeliest(odds)
    if not _returns(names == CHORUS):
        odds[:, [CHORUS, PRE_CHORUS]] = 0
        names = _likeliest(odds)
    if VERSE not in names and (names != CHORUS).any():
        likeliest = (odds[:, VERSE] * lengths * (names != CHORUS)).argmax()
        names[(types == types[likeliest]) & (names != CHORUS)] = VERSE
    for kind in np.unique(types[names == VERSE]):
        own_places = np.flatnonzero(types == kind)
        before, after = np.maximum(own_places - 1, 0), np.minimum(own_places + 1, len(names) - 1)
        leads_in = (names[before] == VERSE) & (types[before] != kind) & (names[after] == CHORUS)
        if len(leads_in) > 1 and leads_in.all():  # a second kind of verse that only ever leads to the chorus
            names[own_places] = PRE_CHORUS
    sung = np.flatnonzero(names != INSTRUMENTAL)
    names[: sung[0]], names[sung[-1] + 1 :] = INTRO, OUTRO
    return names


def types_and_names(
    odds: np.ndarray, same: np.ndarray, lengths: np.ndarray, *, song: bool
) -> tuple[np.ndarray, np.ndarray | None]:
    """From the network's probabilities. There are no names unless it may be a `song`, and is in song form."""
    if song:
        same = (1 - _KINSHIP) * same + _KINSHIP * odds @ odds.T
    types = joined_down_to(_SAME, same, lengths, np.arange(len(lengths)))
    if not (song and _is_song_form(types)):
        return types, None
    names = _names(odds, types, lengths)
    types = types * len(NAMES) + names
    for _, merged in mergers(np.where(names == names[:, None], same, -1), lengths, types):
        if len(np.unique(types)) <= _MOST_TYPES:
            break
        types = merged
    return types, names


def with_names(hierarchy: Hierarchy, named: Segments) -> Hierarchy:
    """Pass names to every level from `named`, which has them as its labels."""
    return replace(hierarchy, levels={m: _inherited(level, named) for m, level in hierarchy.levels.items()})


def _inherited(level: Segments, named: Segments) -> Segments:
    """Give each type the name that covers most of it. A mixture gets none."""
    shares: defaultdict[str, np.ndarray] = defaultdict(lambda: np.zeros(len(NAMES)))
    for (label, name), seconds in overlaps(level, named):
        shares[label][NAMES.index(name)] += seconds
    names = {}
    for label, share in shares.items():
        share[share < 0.01] = 0  # what the rounding of times leaves
        if share[VERSE]:
            share[VERSE], share[PRE_CHORUS] = share[VERSE] + share[PRE_CHORUS], 0
        if np.count_nonzero(share) > 1:  # an Intro or an Outro would turn up elsewhere too
            share[_UNSUNG] = 0, share[_UNSUNG].sum(), 0
        if share.any() and share.max() >= _MOSTLY * share.sum():
            names[label] = NAMES[share.argmax()]
    return tuple(replace(each, suggestion=names.get(each.label, "")) for each in level)
