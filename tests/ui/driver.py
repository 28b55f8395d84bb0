"""Works the real window as a user does: by mouse, keys, menus and dialogs."""

from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QContextMenuEvent, QDragEnterEvent, QDropEvent, QKeySequence, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QCheckBox,
    QComboBox,
    QFileDialog,
    QLineEdit,
    QListView,
    QMenu,
)

from msa_gui.document.matrices import matrix_of
from msa_gui.formats import FORMATS
from msa_gui.ui.panels.chart_dialog import ChartDialog

LEFT = Qt.MouseButton.LeftButton
PLAIN = Qt.KeyboardModifier.NoModifier
PATIENCE = 120_000  # milliseconds; it only ends a hang


def focused():
    """Where keys go. QTest would abort the process if it were given None."""
    widget = QApplication.focusWidget()
    assert widget is not None, "no window has the keyboard"
    return widget


def button(text):
    """Answers a dialog by pressing a button."""

    def press(dialog):
        [match] = [
            each for each in dialog.findChildren(QAbstractButton) if each.text().replace("&", "") == text
        ]
        match.click()

    return press


def file(path):
    """Answers a file dialog."""

    def choose(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QListView, "listView").clearSelection()  # as typing does
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    return choose


def export_as(name, *, names=False, lane=0):
    def answer(dialog):
        lanes, formats = dialog.findChildren(QComboBox)
        lanes.setCurrentIndex(lane)
        formats.setCurrentText(f"{FORMATS[name].title} ({FORMATS[name].suffix})")
        dialog.findChild(QCheckBox).setChecked(names)
        button("Export…")(dialog)

    return answer


def typed(text, verb, kind=QLineEdit):
    def answer(dialog):
        box = dialog.findChild(kind)
        (box.setText if kind is QLineEdit else box.setPlainText)(text)
        button(verb)(dialog)

    return answer


def choose_in_popup(*path):
    """Choose from the open menu, by the starts of the texts that lead there."""
    menu = popup = QApplication.activePopupWidget()
    for text in path:
        [action] = [each for each in menu.actions() if each.text().replace("&", "").startswith(text)]
        menu = next((each for each in menu.findChildren(QMenu) if each.menuAction() is action), None)
    popup.close()
    action.trigger()


def right_click(app, widget, time):
    point = app.point(widget, time)
    QApplication.sendEvent(
        widget, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, widget.mapToGlobal(point))
    )


class Driver:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.document, self.transport, self.workspace = (
            window.document,
            window.context.transport,
            window.workspace,
        )
        self.tasks = window.context.tasks
        self.timeline = self.workspace.timeline
        self.lane = self.timeline.main_lane
        self.answers = []  # for the dialogs to come, in order
        self._answered = self._closed = None  # the latest dialog, and the latest known to be gone
        self._watch = QTimer(window, interval=10)
        self._watch.timeout.connect(self._answer)
        self._watch.start()
        self.activate()

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        parent = dialog and dialog.parent()
        if (parent is self.window or isinstance(parent, ChartDialog)) and dialog is not self._answered:
            self._answered = dialog
            try:
                assert self.answers, f"unexpected dialog: {dialog.windowTitle()}"
                self.answers.pop(0)(dialog)
            except BaseException:
                dialog.reject()
                raise

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def flush(self):
        """Let the window handle everything that has been queued for it so far."""
        reached = []
        QTimer.singleShot(0, self.window, lambda: reached.append(True))
        self.until(lambda: reached)

    def drain(self):
        """Wait for every worker, cancelled and unannounced ones too, and for what they posted."""
        self.tasks.join()
        self.flush()
        return self

    def activate(self):
        self.window.activateWindow()
        QApplication.sync()  # the server's news of earlier changes of focus may still be on its way
        self.until(self.window.isActiveWindow)

    def settle(self):
        self.until(lambda: not self.tasks.shown and not self.answers)
        if self._answered is not self._closed and not QApplication.activeModalWidget():
            self._closed = self._answered
            if self.window.isVisible():
                self.activate()  # as a window manager would after a dialog; Xvfb has none
        return self

    def open(self, path, *answers):
        self.answers += answers
        self.window.opener.open(path)
        return self.settle()

    def act(self, name, *answers):
        self.answers += answers
        action = self.window.commands.actions[name]
        assert action.isEnabled(), f"{name} is disabled"
        action.trigger()
        self.settle()

    def press(self, keys, *answers):
        self.answers += answers
        self.activate()
        QTest.keySequence(self.window, QKeySequence(keys))
        self.settle()

    def point(self, widget, time, y=None):
        QApplication.processEvents()
        return QPoint(round(widget.x_of(time)), widget.height() // 2 if y is None else round(y))

    def click(self, widget, time, y=None):
        QTest.mouseClick(widget, LEFT, PLAIN, self.point(widget, time, y))

    def move(self, widget, point, buttons=LEFT, modifiers=PLAIN):
        place = QPointF(point)
        event = QMouseEvent(
            QEvent.Type.MouseMove,
            place,
            widget.mapToGlobal(place),
            Qt.MouseButton.NoButton,
            buttons,
            modifiers,
        )
        QApplication.sendEvent(widget, event)

    def drag(self, widget, start, end, modifiers=PLAIN, release=True):
        QTest.mousePress(widget, LEFT, modifiers, self.point(widget, start))
        for time in ((start + end) / 2, end):
            self.move(widget, self.point(widget, time), modifiers=modifiers)
        if release:
            QTest.mouseRelease(widget, LEFT, modifiers, self.point(widget, end))

    def drop(self, path):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path))])
        for kind, place in ((QDragEnterEvent, QPoint(300, 300)), (QDropEvent, QPointF(300, 300))):
            QApplication.sendEvent(self.window, kind(place, Qt.DropAction.CopyAction, data, LEFT, PLAIN))
        self.flush()
        self.settle()

    @property
    def sections(self):
        return self.document.sections

    @property
    def form(self):
        return "".join(each.label for each in self.sections)

    @property
    def starts(self):
        return [round(each.start, 1) for each in self.sections]

    @property
    def status(self):
        return self.window.statusBar().currentMessage()

    def matrix(self, method):
        return self.document.results.get(matrix_of(method))

    def banner(self, topic):
        banner = self.window.banners.banners.get(topic)
        return banner.label.text() if banner and banner.isVisible() else ""
