"""Songs with chords, from text."""

import numpy as np

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.chords.typed import read_chord, read_key
from msa_gui.annotations.model import Annotation, Beats, Segment

NAMES = {"I": "Intro", "V": "Verse", "C": "Chorus", "B": "Bridge"}
VERSE = "C | Am | F | G | C | Em | F G | C"
CHORUS = "F | G | C . . E7 | Am | Dm7 | G/B | Bb | C"


def song_of(*sections, metre=4, key="C", pickup="", **more):
    """At 120 BPM. A section is its letter and its bars, as in "V: C | F G | Am . . G? | D ." or "V in D: D".

    Chords share a bar equally, unless it has dots: then each word is a beat. A question mark is for doubt.
    """
    segments, chords, keys, positions, doubtful = [], [], [], [], set()

    def add(words):
        for word in words:
            start = len(positions) / 2
            if word == ".":
                chords[-1] = Segment(chords[-1].start, start + 0.5, chords[-1].label)
            else:
                chords.append(Segment(start, start + 0.5, read_chord(word.rstrip("?"))))
                doubtful.update([start] * word.endswith("?"))
            positions.append(positions[-1] + 1 if positions else metre - len(words) + 1)

    add(pickup.split())
    for section in sections:
        head, text = section.split(":", 1)
        letter, _, own_key = head.partition(" in ")
        start = segments[-1].end if segments else 0.0
        for words in map(str.split, text.split("|")):
            if "." not in words:
                words = [beat for word in words for beat in (word, *"." * (metre // len(words) - 1))]
            add(words)
            positions[-len(words) :] = range(1, len(words) + 1)
        segments.append(Segment(start, len(positions) / 2, letter, name=NAMES.get(letter, "")))
        keys.append(Segment(start, len(positions) / 2, read_key(own_key or key)))
    beats = Beats(np.arange(len(positions)) / 2, np.array(positions))
    track = ChordTrack(tuple(chords), tuple(keys), frozenset(doubtful))
    return Annotation(tuple(segments), segments[-1].end, **{"beats": beats, "chords": track} | more)
