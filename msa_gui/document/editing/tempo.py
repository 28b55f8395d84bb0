"""Finding the beats again at a tempo that the user gives."""

from functools import partial

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.model import Beats, Segment
from msa_gui.annotations.overlap import index_at
from msa_gui.document.document import Document
from msa_gui.document.editing.bars import BarEditor
from msa_gui.document.tasks import Priority, Task, TaskRunner
from msa_gui.errors import ParameterError

MIN_TEMPO, MAX_TEMPO = 30, 300  # BPM


class TempoEditor:
    """The search runs in a task, and its beats become a correction that can be undone."""

    def __init__(self, document: Document, bars: BarEditor, tasks: TaskRunner) -> None:
        self._document, self._bars, self._tasks = document, bars, tasks
        document.song_changed.connect(lambda: tasks.cancel(*tasks.running(Priority.FIND_BEATS)))

    @property
    def whole(self) -> Segment:
        """The song, or of a long recording the piece at the playhead."""
        return self._bars.piece or Segment(0, self._document.duration, "")

    @property
    def selected(self) -> Segment | None:
        """The selection, cut to one piece. None where the rest of that piece has no beats to keep."""
        selection, beats, pieces = self._document.lanes.selection, self._bars.beats, self._document.pieces
        if not (selection and beats):
            return None
        start, end = selection.segment.start, selection.segment.end
        middle, index = (start + end) / 2, index_at(pieces, (start + end) / 2)
        if (pieces and index is None) or not beats_around(beats, middle).tempo:
            return None
        piece = self.whole if index is None else pieces[index]
        return Segment(max(start, piece.start), min(end, piece.end), "")

    def set_tempo(self, passage: Segment, tempo: float, taps: tuple[float, ...] = ()) -> None:
        """`taps` are times in the song, in seconds, which say where the beats fall."""
        if not MIN_TEMPO <= tempo <= MAX_TEMPO:
            raise ParameterError(f"The tempo must be from {MIN_TEMPO} to {MAX_TEMPO} BPM.")
        document = self._document
        too_short = f"That passage is too short for a tempo of {tempo:g} BPM."
        if passage.duration < 3 * 60 / tempo:
            document.hint(too_short)
            return

        def take(found: Beats) -> None:
            before = document.work
            if found.tempo:
                self._bars.replace_passage("Set tempo", passage, found)
            if not found.tempo:
                document.hint(too_short)
            elif document.work is not before:
                document.hint(f"The beats there are now at {found.tempo:.1f} BPM. Press B to hear them.")

        work = partial(
            document.results.runner.get, document.plan().beats_at(tempo, passage.start, passage.end, taps)
        )
        failed = partial(document.notices.error, "stage")
        self._tasks.replace(Task(Priority.FIND_BEATS, work, take, failed, "Finding the beats"))
