"""Garbage collection on the window's thread alone, since a worker must not destroy Qt objects."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer


class Collector(QTimer):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=1000)
        self._modules = 0
        gc.disable()
        self.timeout.connect(self.collect)
        self.collect()
        self.start()

    def collect(self) -> None:
        if len(sys.modules) != self._modules:
            # What a library builds as it loads is there for good, and a pass over it would stall the window.
            self._modules = len(sys.modules)
            gc.freeze()
            return
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else int(due[1]))
