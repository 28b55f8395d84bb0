"""Garbage collection on the window's thread alone, since a worker must not destroy Qt objects."""

import gc

from PySide6.QtCore import QObject, QTimer


class Collector(QTimer):
    """Runs the collections that Python would, but once a second and in its own thread. See process.py."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=1000)
        self.timeout.connect(self.collect)
        self.start()

    def collect(self) -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else int(due[1]))
