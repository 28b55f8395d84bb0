"""The status bar: hints at the left, and work in progress with its Cancel at the right."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QStatusBar

from msa_gui.document.notices import Notices
from msa_gui.document.tasks import TaskRunner
from msa_gui.ui.controls import plain_label, push_button
from msa_gui.ui.words import menu_text

_HINT_MILLISECONDS = 8000
_HELD_MILLISECONDS = 3000  # before the tip of whatever is under the pointer may replace a hint


class Status(QStatusBar):
    """Shows the most urgent running task."""

    def __init__(self, tasks: TaskRunner, notices: Notices) -> None:
        super().__init__(sizeGripEnabled=False)
        self._tasks = tasks
        self.stage = plain_label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(140, 10)
        self.cancel_button = push_button("Cancel", tasks.interrupt)
        for widget in (self.stage, self._bar, self.cancel_button):
            self.addPermanentWidget(widget)
        self.setFixedHeight(self.cancel_button.sizeHint().height() + 4)
        # Most stages take less time than the window would need to announce them.
        self._throttle = QTimer(self, interval=150, singleShot=True)
        self._throttle.timeout.connect(self._refresh)
        tasks.progressed.connect(self._refresh_soon)
        tasks.changed.connect(self._refresh)
        self._held, self._holding = "", QTimer(self, singleShot=True, interval=_HELD_MILLISECONDS)
        self.messageChanged.connect(self._hold)
        notices.hinted.connect(self._hint)
        self._refresh()

    def _hint(self, text: str) -> None:
        self._held = text
        self._holding.start()
        self.showMessage(text, _HINT_MILLISECONDS)

    def _hold(self, message: str) -> None:
        if self._holding.isActive() and message != self._held:
            self.showMessage(self._held, _HINT_MILLISECONDS)

    def _refresh_soon(self) -> None:
        if not self._throttle.isActive():
            self._throttle.start()

    def _refresh(self) -> None:
        if task := self._tasks.shown:
            self.stage.setText(menu_text(task.title).replace("&&", "&"))
            self._bar.setRange(0, 0 if task.fraction is None else 100)
            self._bar.setUpdatesEnabled(False)  # or a new value would repaint the whole window there and then
            self._bar.setValue(round(100 * (task.fraction or 0)))
            self._bar.setUpdatesEnabled(True)
        for widget in (self.stage, self._bar, self.cancel_button):
            widget.setVisible(task is not None)
