"""Signals as Qt has them, for code that must run without Qt."""

import sys
from collections.abc import Callable
from typing import Generic, TypeVarTuple

Arguments = TypeVarTuple("Arguments")


class PlainSignal(Generic[*Arguments]):
    """Calls its slots in the emitting thread, in the order in which they were connected."""

    def __init__(self) -> None:
        self._slots: dict[Callable[[*Arguments], object], None] = {}

    def connect(self, slot: Callable[[*Arguments], object]) -> None:
        """A QObject's method is disconnected when that object is destroyed."""
        self._slots[slot] = None
        if destroyed := getattr(getattr(slot, "__self__", None), "destroyed", None):
            destroyed.connect(lambda: self.disconnect(slot))

    def disconnect(self, slot: Callable[[*Arguments], object]) -> None:
        self._slots.pop(slot, None)

    def emit(self, *arguments: *Arguments) -> None:
        for slot in list(self._slots):
            try:
                if slot in self._slots:
                    slot(*arguments)
            except Exception:  # a fault in one view must not keep an edit from the recovery copy
                sys.excepthook(*sys.exc_info())
