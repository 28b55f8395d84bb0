"""Everything that the user made or brought in, and undo and redo over it."""

from dataclasses import dataclass

from msa_gui.annotations.model import Beats, Segments

BEAT_SETTINGS = ("tempo_factor", "metre", "downbeat_shift")


@dataclass(frozen=True)
class Work:
    annotation: Segments | None = None  # None until the first edit
    reference: Segments | None = None
    reference_title: str = ""
    given_beats: Beats | None = None
    tempo_factor: float = 1.0
    metre: int | None = None
    downbeat_shift: int = 0


class History:
    """Whole states, which are small and share their parts, so that every change can be undone."""

    def __init__(self, work: Work) -> None:
        self.work = work
        self._done: list[tuple[str, Work]] = []
        self._undone: list[tuple[str, Work]] = []

    @property
    def undo_title(self) -> str | None:
        return self._done[-1][0] if self._done else None

    @property
    def redo_title(self) -> str | None:
        return self._undone[-1][0] if self._undone else None

    def commit(self, title: str, work: Work) -> None:
        if work != self.work:
            self._done.append((title, self.work))
            self._undone.clear()
            self.work = work

    def undo(self) -> None:
        self._pass(self._done, self._undone)

    def redo(self) -> None:
        self._pass(self._undone, self._done)

    def _pass(self, source: list[tuple[str, Work]], target: list[tuple[str, Work]]) -> None:
        if source:
            title, work = source.pop()
            target.append((title, self.work))
            self.work = work
