"""Known chords in place of the recogniser's, for the tests of what is done with them."""

from itertools import cycle

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Segment
from msa_gui.document import chords
from msa_gui.pipeline.stage import Stage


def install(monkeypatch, labels="C:maj G:maj A:min F:maj", offset=0.0):
    """One to each bar of the demo. The key rises at the last chorus, and the chord at 10 s is doubtful."""
    keys = (Segment(0, 88, "C:major"), Segment(88, 112, "D:major"))
    starts = [0, *(offset + each for each in range(2, 112, 2)), 112]
    spans = zip(starts, starts[1:], cycle(labels.split()))
    track = ChordTrack(tuple(Segment(*each) for each in spans), keys, frozenset({10 + offset}))
    monkeypatch.setattr(
        chords, "_found", lambda _: Stage("chords", "", lambda: track, stored=False, identity=repr(track))
    )
