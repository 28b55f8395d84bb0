"""The open song's chords: those that were found under the user's corrections, and how they are written."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from msa_gui.annotations.chords.symbols import ChordStyle
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.document.results import Result, Wanted
from msa_gui.document.signals import PlainSignal
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Stage

if TYPE_CHECKING:
    from msa_gui.document.document import Document

FOUND_CHORDS: Result[ChordTrack] = Result("chords", spans_recording=True)


class Chords:
    """They are found only while they are `shown`, or for an export that needs them."""

    def __init__(self, document: "Document", plan_again: Callable[[], None]) -> None:
        self.changed = PlainSignal[()]()
        self._document, self._plan_again = document, plan_again
        self.shown, self.notation, self.capo = False, "letters", 0  # the capo is the song's own
        self.track: ChordTrack | None = None  # None until they are found
        self._sources: tuple[object, ...] = ()
        document.results.changed.connect(self._on_result)
        document.work_changed.connect(self._update)

    @property
    def style(self) -> ChordStyle:
        """It follows the pitch at which the song is played."""
        return ChordStyle(self.notation, self._document.practice.pace.semitones, self.capo)

    @property
    def are_corrected(self) -> bool:
        return bool(self._document.work.chords or self._document.work.keys)

    def show(self, shown: bool) -> None:
        self.shown = shown
        self._plan_again()
        self.changed.emit()

    def write_as(self, notation: str, capo: int) -> None:
        self.notation, self.capo = notation, capo
        self.changed.emit()

    def wanted(self, plan: Plan) -> Wanted:
        return {FOUND_CHORDS: _found(plan)} if self.shown else {}

    def stage(self) -> Stage[ChordTrack]:
        """With the corrections as they are now, for a task to compute."""
        work, found = self._document.work, _found(self._document.plan())
        return Stage(
            "corrected chords", "", _corrected, found, stored=False, chords=work.chords, keys=work.keys
        )

    def _on_result(self, result: Result[Any]) -> None:
        if result == FOUND_CHORDS:
            self._update()

    def _update(self) -> None:
        work, found = self._document.work, self._document.results.get(FOUND_CHORDS)
        if (sources := (found, work.chords, work.keys)) != self._sources:
            self._sources, self.track = (
                sources,
                found and _corrected(found, chords=work.chords, keys=work.keys),
            )
            self.changed.emit()


# Imported late, since most runs need no chords.


def _found(plan: Plan) -> Stage[ChordTrack]:
    from msa_gui.pipeline.chords import chords_stage

    return chords_stage(plan)


def _corrected(found: ChordTrack, **own: Any) -> ChordTrack:
    from msa_gui.annotations.chords.corrections import corrected

    return corrected(found, **own)
