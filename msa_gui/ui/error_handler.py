"""Unexpected errors: each is logged and shown, and the app goes on."""

import contextlib
import logging
import logging.handlers
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from msa_gui.files.folders import state_folder
from msa_gui.ui.panels import dialogs

_log = logging.getLogger("msa_gui")


def log_path() -> Path:
    return state_folder() / "errors.log"


class ErrorHandler(QObject):
    """`handle` is for sys.excepthook. The dialog waits for the event loop, since a paint may have failed."""

    _occurred = Signal(str, str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._reported: set[str] = set()
        self._file = logging.handlers.RotatingFileHandler(
            log_path(), "a", 1_000_000, 1, "utf-8", True, "replace"
        )
        self._file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        with contextlib.suppress(OSError):
            log_path().parent.mkdir(parents=True, exist_ok=True)
            _log.addHandler(self._file)
        self._occurred.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def close(self) -> None:
        _log.removeHandler(self._file)
        self._file.close()

    def handle(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        where = "".join(traceback.format_tb(trace))
        if where not in self._reported:  # one that recurs, as in a timer, would open endless dialogs
            self._reported.add(where)
            with contextlib.suppress(OSError):
                _log.error("Unexpected error", exc_info=(kind, error, trace))
            self._occurred.emit(f"{kind.__name__}: {error}", "".join(traceback.format_exception(error)))

    def _show(self, summary: str, details: str) -> None:
        text = f"Something went wrong ({summary[:200]}). Your edits are safe.\n\nSee {log_path()}."
        dialogs.ask(self._window, "Unexpected error", text, details=details)
