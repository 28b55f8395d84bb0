"""Decides the kind of form of a whole piece, and names its sections within each kind."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msa_gui.annotations.forms import AABA, NO_SONG, STROPHIC, VERSE_CHORUS
from msa_gui.features.beat_sync import runs
from msa_gui.structure.fused.names import BRIDGE, CHORUS, PRE_CHORUS, SUNG, VERSE, pooled_by_type
from msa_gui.structure.fused.singing import Singing

# The log odds of a chorus are a sum of these. The first three are near a logistic fit on Billboard.
_BIAS = 2.4
_CHORUS_WEIGHT = 2.0  # of the log of the network's share of time for Chorus
_VERSE_WEIGHT = -1.0  # of the log of its probability that the would-be chorus is a verse
_AABA_WEIGHT = -1.0  # where the types come in the order of AABA
_WORDS_WEIGHT = 10.0  # of how much better its words return than the verse's
_WORDS_MARGIN = 0.05  # a chorus passes the verse by more than this
_MAX_WORDS = 2.5  # log odds

_MAX_CHORUS_SHARE = 0.8  # of the whole time
_MAIN_SHARE = 0.55  # of the sung time, which the A of AABA passes
_BRIDGE_RATIO = 0.6  # what is heard this often for each verse is a part of the verse
_UNLIKELY = -0.5  # log odds
_DOUBT = 1.25  # log odds, on either side of even


@dataclass(frozen=True, eq=False)
class FoundSections:
    """A piece's sections, before its kind of form is known. Masks are (sections,)."""

    types: np.ndarray  # (sections,)
    names: np.ndarray  # (sections,), from `likeliest_names`
    seconds: np.ndarray  # (sections,)
    probabilities: np.ndarray  # (sections, 7) of the names
    words: np.ndarray  # (sections, sections), from `returning_words`

    @cached_property
    def pooled(self) -> np.ndarray:
        return pooled_by_type(self.probabilities, self.types, self.seconds)

    @cached_property
    def sung(self) -> np.ndarray:
        return np.isin(self.names, SUNG)

    @cached_property
    def sung_types(self) -> list[np.ndarray]:
        """A mask for each, in order of first appearance."""
        return [self.sung & (self.types == each) for each in dict.fromkeys(self.types[self.sung].tolist())]

    @property
    def lesser_types(self) -> list[np.ndarray]:
        """The sung types but the one that takes most time."""
        return sorted(self.sung_types, key=self.share)[:-1]

    def share(self, mask: np.ndarray) -> float:
        """Of the sung time."""
        return float(self.seconds[mask].sum() / self.seconds[self.sung].sum())

    def probability(self, mask: np.ndarray, name: int) -> float:
        return float(self.pooled[mask, name].mean())

    def words_within(self, mask: np.ndarray) -> float:
        return float(self.words[np.ix_(mask, mask)].sum() / (mask.sum() * (mask.sum() - 1)))


@dataclass(frozen=True, eq=False)
class KindsOfForm:
    """For each kind, the likeliest first: (sections,) indices into NAMES, or None for letters alone."""

    names: dict[str, np.ndarray | None]
    rival: str  # a kind that is nearly as likely as the first, or empty


def _verse_and_chorus(found: FoundSections) -> np.ndarray:
    """With a chorus and something else, wherever there are sung types for both."""
    names, types = found.names.copy(), found.sung_types
    if CHORUS not in names and (lesser := found.lesser_types):
        names[max(lesser, key=lambda each: (len(runs(each)) > 1, found.probability(each, CHORUS)))] = CHORUS
    if (names[found.sung] == CHORUS).all():
        names[max(types, key=lambda each: found.probability(each, VERSE))] = VERSE
    for mask in types:
        at = np.flatnonzero(mask & (names == VERSE))
        before, after = np.maximum(at - 1, 0), np.minimum(at + 1, len(names) - 1)
        if len(at) > 1 and ((names[before] == VERSE) & ~mask[before] & (names[after] == CHORUS)).all():
            names[at] = PRE_CHORUS  # a second verse type that always leads to the chorus
    return names


def _without_chorus(found: FoundSections) -> np.ndarray:
    """A bridge first comes after two verses, and less often than they do. What else is sung is verse."""
    names, main = np.where(found.sung, VERSE, found.names), max(found.sung_types, key=found.share)
    for mask in found.lesser_types:
        is_placed_so = main[: mask.argmax()].sum() > 1 and len(runs(mask)) <= _BRIDGE_RATIO * main.sum()
        if is_placed_so or BRIDGE in found.names[mask]:
            names[mask] = BRIDGE
    return names


def _has_aaba_order(found: FoundSections) -> bool:
    """The first type is sung twice, takes most of the time and comes last; a bridge comes once or twice."""
    first, *others = (each[found.sung] for each in found.sung_types)
    is_main = first[:2].all() and first[-1] and found.share(found.sung_types[0]) > _MAIN_SHARE
    return bool(is_main) and all(len(runs(each)) <= 2 for each in others)


def _chorus_log_odds(found: FoundSections, names: np.ndarray, *, is_sung: bool) -> float:
    """That the piece has a chorus, given its `names` as verse and chorus."""
    choruses = [each for each in found.sung_types if names[each][0] == CHORUS]
    if not choruses:
        return -np.inf
    chorus = max(choruses, key=lambda each: (len(runs(each)) > 1, found.probability(each, CHORUS)))
    other = max((each for each in found.sung_types if names[each][0] != CHORUS), key=found.share)
    is_aaba = _has_aaba_order(found)
    odds = (
        _BIAS
        + _CHORUS_WEIGHT * np.log(np.average(found.probabilities[:, CHORUS], weights=found.seconds) + 0.02)
        + _VERSE_WEIGHT * np.log(found.probability(chorus, VERSE) + 0.02)
        + _AABA_WEIGHT * is_aaba
    )
    if is_sung and chorus.sum() > 1:
        usual = found.words_within(other) if other.sum() > 1 else 0
        excess = found.words_within(chorus) - usual - _WORDS_MARGIN
        words = np.clip(_WORDS_WEIGHT * excess, -_MAX_WORDS, _MAX_WORDS)
        if is_aaba:  # only its words tell a chorus from the A of AABA, and a bridge repeats its words too
            odds, words = min(odds, _UNLIKELY), words if chorus is found.sung_types[0] else min(words, 0)
        odds += words
    is_all_chorus = np.average(names == CHORUS, weights=found.seconds) > _MAX_CHORUS_SHARE
    return float(min(odds, _UNLIKELY) if is_all_chorus or CHORUS not in found.names else odds)


def kinds_of_form(found: FoundSections, singing: Singing | None, *, is_song_form: bool) -> KindsOfForm:
    """`singing` is None where the sound cannot tell. Without a song's form, letters come first."""
    with_chorus, with_bridge = _verse_and_chorus(found), _without_chorus(found)
    plain = [AABA, STROPHIC] if BRIDGE in with_bridge else [STROPHIC, AABA]
    if BRIDGE not in with_bridge and (lesser := found.lesser_types):  # for whoever asks for AABA
        with_bridge[max(lesser, key=lambda each: (found.probability(each, BRIDGE), each.argmax()))] = BRIDGE
    verses = np.where(found.sung, VERSE, found.names)
    names = {VERSE_CHORUS: with_chorus, AABA: with_bridge, STROPHIC: verses, NO_SONG: None}

    voice = singing.log_odds if singing else np.inf
    chorus = _chorus_log_odds(found, with_chorus, is_sung=bool(singing) and voice > 0)
    songs = [VERSE_CHORUS, *plain] if chorus > 0 else [plain[0], VERSE_CHORUS, plain[1]]
    order = [*songs, NO_SONG] if is_song_form and voice > 0 else [NO_SONG, *songs]
    rival = ""
    if is_song_form and abs(voice) < _DOUBT:
        rival = NO_SONG if voice > 0 else songs[0]
    elif order[0] != NO_SONG and abs(chorus) < _DOUBT:
        rival = songs[1]
    return KindsOfForm({kind: names[kind] for kind in order}, rival)
