"""Corrections to the pieces of a long recording."""

from functools import partial

from msa_gui.annotations import edits
from msa_gui.annotations.model import Segment, Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.words import plural
from msa_gui.document.document import Document
from msa_gui.document.lane import PIECES
from msa_gui.document.piece_work import titled_like
from msa_gui.document.tasks import Priority, Task, TaskRunner
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.track_sheet import find_sheet

_SHORTEST = 5.0  # seconds


class PieceEditor:
    """Each correction is one step that can be undone."""

    def __init__(self, document: Document, tasks: TaskRunner) -> None:
        self._document, self._tasks = document, tasks
        document.song_changed.connect(lambda: tasks.cancel(*tasks.running(Priority.FIND_PIECES)))

    def _commit(self, title: str, pieces: Segments) -> None:
        self._document.commit(title, self._document.work_with(PIECES, pieces))

    def start_at(self, time: float) -> None:
        """Inside a piece this splits it. Between pieces it makes a piece of the rest of the gap."""
        duration = self._document.duration
        pieces = self._document.pieces or (Segment(0, duration, ""),)
        index = index_at(pieces, time)
        end = min((each for each in edits.boundaries(pieces) if each > time), default=duration)
        if min(end - time, time - pieces[index].start if index is not None else _SHORTEST) < _SHORTEST:
            self._document.hint(f"A piece must last at least {_SHORTEST:g} seconds.")
            return
        halves = pieces if index is None else edits.remove(edits.split(pieces, time), index + 1)
        self._commit(
            "New piece", tuple(sorted((*halves, Segment(time, end, "")), key=lambda each: each.start))
        )

    def join(self, index: int, direction: int) -> None:
        self._commit(
            "Join pieces",
            titled_like(edits.merge(self._document.pieces, index, index + direction), self._document.pieces),
        )

    def remove(self, index: int) -> None:
        self._commit("Remove piece", edits.remove(self._document.pieces, index))

    def rename(self, piece: Segment, name: str) -> None:
        pieces = self._document.pieces  # which may have been found again while the user typed
        if (index := index_at(pieces, (piece.start + piece.end) / 2)) is not None:
            self._commit("Rename piece", edits.rename(pieces, index, name.strip()))

    def find_again(self) -> None:
        """By the sound alone. Drops the corrections, and divides a project that was saved as one piece."""
        document = self._document
        stage, runner = Plan(document.plan().song, document.parameters).pieces, document.results.runner

        def take(found: Segments) -> None:
            self._commit("Find pieces", titled_like(found, self._document.pieces))
            document.hint(f"Found {plural(len(found) or 1, 'piece')}.")

        failed = partial(document.notices.error, "stage")
        self._tasks.replace(
            Task(Priority.FIND_PIECES, partial(runner.get, stage), take, failed, "Finding the pieces")
        )

    def follow_sheet(self) -> None:
        """Drops the corrections for the tracks of the song's sheet, which is read again."""
        document = self._document
        sheet = find_sheet(document.source.path, document.duration)
        if sheet.tracks:
            self._commit("Take pieces from the sheet", titled_like(sheet.tracks, document.pieces))
            document.hint(f"{sheet.origin} has {plural(len(sheet.tracks), 'track')}.")
        else:
            document.hint(" ".join(sheet.warnings) or "There is no CUE sheet in this song or beside it.")

    def join_all(self) -> None:
        self._commit("Join pieces", ())
