"""The user's intents about the pieces of a long recording: going to one, and correcting them."""

from functools import partial

from PySide6.QtCore import QObject, QTimer

from msa_gui.annotations import edits
from msa_gui.annotations.model import Segment, Segments
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.words import plural
from msa_gui.document.document import Document
from msa_gui.document.lane import PIECES
from msa_gui.document.piece_work import titled_like
from msa_gui.pipeline.plan import Plan
from msa_gui.ui.playback.transport import Transport
from msa_gui.ui.state.jobs import Job

_MARGIN = 0.015  # of a piece's length, on each side, so that its ends can be grabbed
_SHORTEST = 5.0  # seconds


class PieceEditor(QObject):
    def __init__(self, document: Document, transport: Transport) -> None:
        super().__init__(document)
        self._document, self._transport = document, transport
        self._search: Job | None = None
        document.song_changed.connect(self._stop_search)
        # Not at once: a scroll or a drag of the playhead passes many pieces.
        self._rest = QTimer(self, interval=150, singleShot=True)
        self._rest.timeout.connect(document.follow_view)
        document.viewport.changed.connect(self._look_soon)
        transport.moved.connect(self._look_soon)

    def _look_soon(self) -> None:
        if self.pieces and not self._rest.isActive():
            self._rest.start()

    @property
    def pieces(self) -> Segments:
        return self._document.lanes.segments(PIECES)

    def zoom_to(self, index: int) -> None:
        piece = self.pieces[index]
        margin = piece.duration * _MARGIN
        self._document.viewport.show(piece.start - margin, piece.duration + 2 * margin)
        if not piece.start <= self._transport.position < piece.end:
            self._transport.seek(piece.start)
        self._document.follow_view()

    def toggle_zoom(self, index: int) -> None:
        viewport, piece = self._document.viewport, self.pieces[index]
        before = (viewport.start, viewport.span)
        self.zoom_to(index)
        if (viewport.start, viewport.span) == before and piece.duration < viewport.duration:
            viewport.show_all()

    def step(self, direction: int) -> None:
        """From the overview, to the piece at the playhead."""
        now, shown = self._transport.position, self._document.piece
        current = max((i for i, each in enumerate(self.pieces) if each.start <= now + 0.01), default=0)
        if shown in self.pieces and self._document.viewport.span < self._document.viewport.duration:
            current = self.pieces.index(shown) + direction
        if 0 <= current < len(self.pieces):
            self.zoom_to(current)

    def _commit(self, title: str, pieces: Segments) -> None:
        self._document.commit(title, self._document.work_with(PIECES, pieces))

    def start_at(self, time: float) -> None:
        """Inside a piece this splits it. Between pieces it makes a piece of the rest of the gap."""
        duration = self._document.viewport.duration
        pieces = self.pieces or (Segment(0, duration, ""),)
        index = index_at(pieces, time)
        end = min((each for each in edits.boundaries(pieces) if each > time), default=duration)
        if min(end - time, time - pieces[index].start if index is not None else _SHORTEST) < _SHORTEST:
            self._document.notices.hinted.emit(f"A piece must last at least {_SHORTEST:g} seconds.")
            return
        halves = pieces if index is None else edits.remove(edits.split(pieces, time), index + 1)
        self._commit(
            "New piece", tuple(sorted((*halves, Segment(time, end, "")), key=lambda each: each.start))
        )

    def join(self, index: int, direction: int) -> None:
        self._commit(
            "Join pieces", titled_like(edits.merge(self.pieces, index, index + direction), self.pieces)
        )

    def remove(self, index: int) -> None:
        self._commit("Remove piece", edits.remove(self.pieces, index))

    def rename(self, index: int, name: str) -> None:
        self._commit("Rename piece", edits.rename(self.pieces, index, name.strip()))

    def find_again(self) -> None:
        """Drops the corrections, and divides a project that was saved as one piece."""
        document = self._document
        stage, runner = Plan(document.plan().song, document.parameters).pieces, document.analyser.runner

        def take(found: Segments) -> None:
            self._commit("Find pieces", titled_like(found, self.pieces))
            document.notices.hinted.emit(f"Found {plural(len(found) or 1, 'piece')}.")

        self._stop_search()
        document.notices.hinted.emit("Finding the pieces…")
        failed = partial(document.notices.error, "stage")
        self._search = document.jobs.start(
            lambda job: job.post(take, runner.get(stage)), failed, lambda: None
        )

    def _stop_search(self) -> None:
        if self._search:
            self._search.cancel()

    def join_all(self) -> None:
        self._commit("Join pieces", ())
