"""A song's chords and keys along time."""

from collections import Counter
from dataclasses import dataclass

from msa_gui.annotations.model import Segments
from msa_gui.annotations.overlap import latest_begun

NO_CHORD, UNKNOWN = "N", "X"  # the first is also the label of no key


@dataclass(frozen=True)
class ChordTrack:
    """All at sounding pitch. Chords are labelled as by Harte et al. (2005), F#:min7/b3, and keys F#:minor."""

    chords: Segments = ()
    keys: Segments = ()
    doubtful: frozenset[float] = frozenset()  # the starts of the chords of low confidence

    @property
    def has_chords(self) -> bool:
        return any(each.label not in (NO_CHORD, UNKNOWN) for each in self.chords)

    @property
    def key(self) -> str:
        """The one that lasts longest."""
        seconds = Counter[str]()
        for each in self.keys:
            seconds[each.label] += round(each.duration) * (each.label != NO_CHORD)
        return next((label for label, length in seconds.most_common(1) if length), NO_CHORD)

    def key_at(self, time: float) -> str:
        return self.keys[latest_begun(self.keys, time)].label if self.keys else NO_CHORD
