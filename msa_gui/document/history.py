"""Undo and redo."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from msa_gui.document.work import Work
from msa_gui.pipeline.parameters import Parameters


@dataclass(frozen=True)
class State:
    """What undo brings back."""

    work: Work
    parameters: Parameters  # its corrections to the beats are those of the work


class History:
    """Whole states, which are small and share their parts, so that every change can be undone."""

    def __init__(self, state: State) -> None:
        self.state = state
        self._done: list[tuple[str, State]] = []
        self._undone: list[tuple[str, State]] = []

    @property
    def undo_title(self) -> str | None:
        return self._done[-1][0] if self._done else None

    @property
    def redo_title(self) -> str | None:
        return self._undone[-1][0] if self._undone else None

    def commit(self, title: str, state: State, *, merges: bool = False) -> None:
        """Steps with one title that follow each other become one if it `merges`, as a spin box's do."""
        if state == self.state:
            return
        if not (merges and self.undo_title == title and not self._undone):
            self._done.append((title, self.state))
        elif self._done[-1][1] == state:
            self._done.pop()
        self._undone.clear()
        self.state = state

    def amend(self, change: Callable[[Work], Work]) -> None:
        """Change the past and the future too, so that no undo takes it back."""
        self.state = replace(self.state, work=change(self.state.work))
        for steps in (self._done, self._undone):
            steps[:] = [(title, replace(state, work=change(state.work))) for title, state in steps]

    def undo(self) -> None:
        self._pass(self._done, self._undone)

    def redo(self) -> None:
        self._pass(self._undone, self._done)

    def _pass(self, source: list[tuple[str, State]], target: list[tuple[str, State]]) -> None:
        if source:
            title, state = source.pop()
            target.append((title, self.state))
            self.state = state
