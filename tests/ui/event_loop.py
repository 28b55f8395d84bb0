"""Waiting in a script that has a window but no pytest."""

from PySide6.QtCore import QEventLoop, QTimer


def run_until(condition):
    """Not with QTest.qWait, which keeps the GIL while it sleeps, and so starves the workers."""
    loop, timer = QEventLoop(), QTimer(interval=2)
    timer.timeout.connect(lambda: condition() and loop.quit())
    timer.start()
    loop.exec()
