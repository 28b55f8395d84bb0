"""Corrections to chords and keys, each one step that can be undone."""

from dataclasses import replace

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.chords.corrections import in_repeats, laid_over, repeats_at, spread
from msa_gui.annotations.chords.notes import Key
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.chords.typed import read_chord, read_key
from msa_gui.annotations.model import MIN_DURATION, Segment, Segments
from msa_gui.annotations.overlap import PLAYHEAD_TOLERANCE, index_at
from msa_gui.document.document import Document
from msa_gui.document.lane import PASSAGE


class ChordEditor:
    """Chords and keys are typed as they are shown, and kept at the recording's own pitch."""

    def __init__(self, document: Document) -> None:
        self._document, self._chords = document, document.chords

    @property
    def _track(self) -> ChordTrack:
        return self._chords.track or ChordTrack()

    def chord_at(self, time: float) -> Segment | None:
        chords = self._track.chords
        return None if (index := index_at(chords, time + PLAYHEAD_TOLERANCE)) is None else chords[index]

    def span_at(self, time: float, *, from_beat: bool = False) -> Segment | None:
        """What an edit at `time` is about, with its chord: a selected passage there, else that chord's span.

        A chord counts only within the section there, and with `from_beat` from the nearest beat on.
        """
        document = self._document
        time = snapping.snap(time, document.beats, "beat") if from_beat else time
        passage = document.lanes.segments(PASSAGE)
        if passage and passage[0].start - PLAYHEAD_TOLERANCE <= time <= passage[0].end and not from_beat:
            return (chord := self.chord_at(passage[0].start)) and replace(passage[0], label=chord.label)
        if not (chord := self.chord_at(time)):
            return None
        section = repeats_at(document.sections, time + PLAYHEAD_TOLERANCE)[0] or chord
        start, end = max(chord.start, time if from_beat else section.start), min(chord.end, section.end)
        return replace(chord, start=start, end=end) if end - start >= MIN_DURATION else chord

    def repeats_of(self, span: Segment) -> int:
        """How many other sections are of the type of the one that `span` is in."""
        return len(repeats_at(self._document.sections, (span.start + span.end) / 2)[1])

    def read(self, span: Segment, text: str) -> list[str]:
        """The labels of one typed chord, or several between spaces. Raises ValueError, for the user."""
        key, style = self._track.key_at((span.start + span.end) / 2), self._chords.style
        try:
            return [read_chord(each, key, style) for each in text.replace("|", " ").split() or [text]]
        except ValueError:
            return [read_chord(text, key, style)]  # such as "A minor"

    def correct(self, span: Segment, text: str, *, everywhere: bool = False) -> None:
        """`everywhere`: in the repeats of its section too. Raises ValueError, for the user."""
        document = self._document
        chords = spread(self.read(span, text), span.start, span.end, document.beats)
        copies = in_repeats(chords, document.sections, self._track, document.beats) if everywhere else ()
        self._lay("Correct chord", laid_over(copies, chords))

    def _lay(self, title: str, chords: Segments) -> None:
        work = self._document.work
        self._document.commit(title, replace(work, chords=laid_over(work.chords, chords)))

    def place_for_change(self, old: float, time: float) -> float:
        """The beat nearest to `time` to which the change at `old` can move. It may swallow a neighbour."""
        chords = self._track.chords
        before, after = edits.touching(chords, old)
        if before is None or after is None:
            return old
        return snapping.snap(time, self._document.beats, "beat", chords[before].start, chords[after].end)

    def move_change(self, old: float, time: float) -> None:
        new, (before, after) = self.place_for_change(old, time), edits.touching(self._track.chords, old)
        if before is not None and after is not None and abs(new - old) >= MIN_DURATION:
            growing = self._track.chords[before if new > old else after]
            self._lay("Move chord change", (Segment(min(old, new), max(old, new), growing.label),))

    def key_span_at(self, time: float) -> Segment:
        """The selection if it holds `time`, else as far as the key there lasts."""
        selection, keys = self._document.lanes.selection, self._track.keys
        label, index = self._track.key_at(time), index_at(keys, time + PLAYHEAD_TOLERANCE)
        if selection and selection.segment.start - PLAYHEAD_TOLERANCE <= time < selection.segment.end:
            return Segment(selection.segment.start, selection.segment.end, label)
        return Segment(0, self._document.duration, label) if index is None else keys[index]

    def set_key(self, span: Segment, text: str) -> None:
        """As it is heard now, transposed or not. Raises ValueError, for the user."""
        work, label = self._document.work, read_key(text)
        if key := Key.from_label(label):
            label = key.transposed(-self._chords.style.transpose).label
        keys = laid_over(work.keys, (Segment(span.start, span.end, label),))
        self._document.commit("Change key", replace(work, keys=keys))

    def replace_all(self, track: ChordTrack) -> None:
        """With those of a file. One that has no keys, or no chords, leaves those as they are."""
        document, work = self._document, self._document.work
        chords, keys = (edits.editable(each, document.duration) for each in (track.chords, track.keys))
        document.commit("Import chords", replace(work, chords=chords or work.chords, keys=keys or work.keys))
        if (chords and work.chords not in ((), chords)) or (keys and work.keys not in ((), keys)):
            document.notices.tell("replaced", "Your own chords were replaced.", "Undo", document.undo)
        self._chords.show(True)

    def discard(self) -> None:
        self._document.commit("Discard my chords", replace(self._document.work, chords=(), keys=()))
