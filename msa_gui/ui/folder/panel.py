"""The list of a folder's songs, with its progress and what can be done to all of them."""

from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QHBoxLayout, QListView, QPushButton, QVBoxLayout, QWidget

from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.words import plural
from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.ui.controls import IconButton, fill_layout, plain_label, push_button, quiet_label, shrinkable
from msa_gui.ui.folder.open_folder import OpenFolder
from msa_gui.ui.folder.rows import SongDelegate, SongListModel
from msa_gui.ui.words import as_html


def _button(text: str, action: QAction) -> QPushButton:
    button = push_button(text, action.trigger, action.toolTip())
    button.setEnabled(action.isEnabled())
    action.enabledChanged.connect(button.setEnabled)
    return button


def _row(first: QWidget, second: QWidget) -> QBoxLayout:
    return fill_layout(QHBoxLayout(), (first, 1), second)


class FolderPanel(QWidget):
    """The song list at the left of the window, while a folder is open."""

    def __init__(self, folder: OpenFolder, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._folder, self._songs = folder, folder.songs
        title = shrinkable(plain_label(one_line(self._songs.folder.name or str(self._songs.folder))))
        font = title.font()
        font.setBold(True)
        title.setFont(font)
        title.setToolTip(as_html(one_line(str(self._songs.folder))))
        self.close_button = IconButton("close", "Close the folder", actions["close folder"].trigger)

        self.list = QListView(uniformItemSizes=True)
        self.list.setAccessibleName("Songs")
        self.list.setModel(SongListModel(self._songs, self.list))
        self.list.setItemDelegate(SongDelegate(self._songs, self.list))
        self.list.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # after a click, the arrows stay with the song
        self.list.setSelectionMode(QListView.SelectionMode.NoSelection)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        self.list.clicked.connect(self._open)
        self.list.verticalScrollBar().valueChanged.connect(self._update_visible_rows)

        self.progress = shrinkable(quiet_label())
        tip = "The other songs are analysed while the open one needs nothing"
        self.pause = push_button("", lambda: folder.pause(not folder.paused), tip)
        self.progress.setMinimumHeight(self.pause.sizeHint().height())
        native = QKeySequence.SequenceFormat.NativeText
        back, on = (actions[f"{name} song"].shortcut().toString(native) for name in ("previous", "next"))
        self._keys = f"{on} and {back} change song"
        self.hint = shrinkable(quiet_label())
        self.compare_button = _button("Compare methods", actions["compare"])
        self.export_button = _button("Export all…", actions["export all"])

        header = _row(title, self.close_button)
        column = fill_layout(QVBoxLayout(self), header, (self.list, 1), margins=(6, 2, 0, 0), spacing=4)
        if unread := self._songs.unread:
            self.warning = shrinkable(plain_label(f"{plural(len(unread), 'subfolder')} cannot be read"))
            self.warning.setToolTip(as_html("\n".join(map(one_line, unread[:10]))))
            column.addWidget(self.warning)
        column.addWidget(self.hint)
        column.addLayout(_row(self.progress, self.pause))
        column.addLayout(_row(self.compare_button, self.export_button))
        folder.changed.connect(self._refresh)
        folder.moved.connect(self._show_current)
        self._refresh()

    def _open(self, index: QModelIndex) -> None:
        self._folder.go_to(index.row())

    def _refresh(self) -> None:
        songs, known = self._songs, [each for each in self._songs.summaries if each]
        total, waiting = len(songs.songs), len(songs.stale)
        corrected, bad = sum(each.corrected for each in known), sum(bool(each.failure) for each in known)
        counts = [plural(total, "song"), corrected and f"{corrected} corrected", bad and f"{bad} failed"]
        summary = ", ".join(each for each in counts if each)
        self.progress.setText(f"{total - waiting} of {total} analysed" if waiting else summary)
        method = self._folder.parameters.method
        analysed_by = f"Analysed by {METHODS[method].title}"
        self.hint.setText(self._keys if method == Parameters.method else analysed_by)
        self.pause.setText("Resume" if self._folder.paused else "Pause")
        self.pause.setVisible(bool(waiting))
        self.list.viewport().update()

    def _show_current(self) -> None:
        self.list.setCurrentIndex(current := self.list.model().index(self._songs.current, 0))
        self.list.scrollTo(current)
        self._refresh()

    def _update_visible_rows(self) -> None:
        first = max(self.list.indexAt(QPoint(1, 1)).row(), 0)
        count = self.list.viewport().height() // self.list.sizeHintForRow(0) + 1
        self._folder.visible = range(first, first + count)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._show_current()
        self._update_visible_rows()
