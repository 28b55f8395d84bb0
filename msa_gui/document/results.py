"""The results of the open song's analysis: which are wanted, and the latest value of each."""

from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from msa_gui.annotations.model import Beats, Segments
from msa_gui.document.signals import PlainSignal
from msa_gui.pipeline.analysis import Analysis
from msa_gui.pipeline.stage import OnStart, Runner, Stage

Value = TypeVar("Value")
Value_co = TypeVar("Value_co", covariant=True)


@dataclass(frozen=True)
class Result(Generic[Value_co]):
    """A key that carries the type of its value."""

    name: str
    spans_recording: bool = False  # else it is of the piece that the matrices show


Wanted = dict[Result[Any], Stage[Any]]

FOUND_PIECES: Result[Segments] = Result("pieces", spans_recording=True)
BEATS: Result[Beats] = Result("beats", spans_recording=True)
ANALYSIS: Result[Analysis] = Result("analysis", spans_recording=True)


class Results:
    """A value stays in view while its successor is computed. See `Analyser` for the computing."""

    def __init__(self) -> None:
        self.changed = PlainSignal[Result[Any]]()
        self.wanted_changed = PlainSignal[()]()
        self.reset(Runner())

    def reset(self, runner: Runner) -> None:
        self.runner = runner
        self.wanted: Wanted = {}
        self.urgent: list[Result[Any]] = []  # in the order in which they are to be computed
        self.failed: set[Result[Any]] = set()
        self._values: dict[Result[Any], tuple[str, Any]] = {}  # each with the key of its stage

    def get(self, result: Result[Value]) -> Value | None:
        return self._values.get(result, ("", None))[1]

    def is_current(self, result: Result[Any]) -> bool:
        return result in self.wanted and self._values.get(result, ("", None))[0] == self.wanted[result].key

    @property
    def missing(self) -> Wanted:
        return {result: stage for result, stage in self.wanted.items() if not self.is_current(result)}

    def want(self, urgent: Wanted, rest: Wanted) -> None:
        before = {each.key for each in self.wanted.values()}
        self.wanted, self.urgent = urgent | rest, list(urgent)
        if {each.key for each in self.wanted.values()} != before:
            self.wanted_changed.emit()

    def forget_piece(self) -> None:
        """Drop what was of the piece shown so far, which must not stay in view."""
        for result in [each for each in (*self._values, *self.wanted) if not each.spans_recording]:
            self._values.pop(result, None)
            self.wanted.pop(result, None)

    def preload(self, result: Result[Value], value: Value) -> None:
        """Show a saved or partial value until its stage has run."""
        self._values[result] = ("", value)

    def put(self, result: Result[Value], stage: Stage[Value], value: Value) -> None:
        self._values[result] = (stage.key, value)
        self.changed.emit(result)

    def fail(self, result: Result[Any]) -> None:
        self.failed.add(result)
        self.changed.emit(result)

    def compute(self, result: Result[Value], on_start: OnStart = None) -> Value:
        """Now, in this thread."""
        stage = self.wanted[result]
        self.put(result, stage, value := self.runner.get(stage, on_start))
        return value
