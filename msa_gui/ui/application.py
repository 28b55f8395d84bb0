"""Running the window."""

import os
import signal
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QEvent, QTimer, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from msa_gui.document.tasks import TaskRunner
from msa_gui.errors import MsaError
from msa_gui.files.atomic import write_atomically
from msa_gui.files.replacing import copy_remark, write_keeping_copy
from msa_gui.pipeline.song_file import SongFile
from msa_gui.terminal import warn
from msa_gui.ui.collector import Collector
from msa_gui.ui.window import MainWindow
from msa_gui.ui.words import APP_NAME

_LAYOUT_PASSES = 3  # a change of size moves up through the nested layouts by one in each
_QUICK_PNG = 80  # Qt's "quality": for PNG, how little to compress


class Application(QApplication):
    """macOS passes the file of Open With, or of a drop on the Dock, as an event and not as an argument."""

    file_requested = Signal(Path)

    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self._arguments = {os.path.realpath(each) for each in sys.argv}  # it sends those as events too, once

    def event(self, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return super().event(event)
        if (place := os.path.realpath(event.file())) in self._arguments:
            self._arguments.remove(place)
        elif event.file():
            self.file_requested.emit(Path(event.file()))
        return True


def _connect(display_failed: Callable[[str], None]) -> Application:
    """Qt aborts when it cannot reach the display. Its last message is the only chance to do better."""

    def relay(kind: QtMsgType, _: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            display_failed(message)
        print(message, file=sys.stderr)

    qInstallMessageHandler(relay)
    application = Application()
    qInstallMessageHandler(None)
    return application


def start(
    tasks: TaskRunner, display_failed: Callable[[str], None] = lambda _: None
) -> tuple[QApplication, MainWindow]:
    application = _connect(display_failed)
    application.setApplicationName(APP_NAME)
    application.setDesktopFileName("msa-gui")
    window = MainWindow(tasks)
    sys.excepthook = window.errors.handle
    application.file_requested.connect(window.take_file)
    Collector(window)
    window.show()
    return application, window


def _save_screenshot(window: MainWindow, path: Path) -> int:
    errors = [notice.text for notice in window.document.notices.shown.values() if notice.is_error]
    window.document.notices.dismiss("sound")
    for _ in range(_LAYOUT_PASSES):
        QApplication.processEvents()
    buffer = QBuffer()
    window.grab().save(buffer, "PNG", _QUICK_PNG)
    try:
        copy = write_keeping_copy(path, lambda: write_atomically(path, bytes(buffer.data().data())))
        warn(copy_remark(path, copy))
    except MsaError as error:
        errors.append(str(error))
    for error_text in errors:
        print(error_text, file=sys.stderr)
    return int(bool(errors))


def run(
    tasks: TaskRunner,
    path: SongFile | Path | None,
    *,
    demo: bool,
    screenshot: Path | None,
    display_failed: Callable[[str], None],
) -> int:
    application, window = start(tasks, display_failed)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # unsaved edits come back, as after a crash
    if demo:
        window.opener.open_demo(play=not screenshot)
    elif isinstance(path, SongFile):
        window.opener.open_song(path)
    elif path:
        window.opener.open(path)
    elif not screenshot:
        window.opener.recover()
    if screenshot:
        timer = QTimer(window, interval=0, singleShot=True)  # one piece of work may begin as another ends

        def shoot_when_idle() -> None:
            if not tasks.shown:
                application.exit(_save_screenshot(window, screenshot))

        timer.timeout.connect(shoot_when_idle)
        tasks.changed.connect(timer.start)
        timer.start()
    return application.exec()
