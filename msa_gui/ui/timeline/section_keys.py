"""Moving among the sections of a lane by key, and telling a screen reader which is selected."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent

from msa_gui.annotations.overlap import latest_begun
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name, length_text
from msa_gui.document.lane import Lane, Selection
from msa_gui.ui.context import Context
from msa_gui.ui.controls import ENTER_KEYS
from msa_gui.ui.timeline.base import TimeWidget

_ALONG = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Home: -(10**6), Qt.Key.Key_End: 10**6}
_ACROSS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}


class KeyedRows(TimeWidget):
    """Left, Right, Home and End select a section, Up and Down change the row, and Enter acts as a click."""

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__(context, figure=figure)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.document.lanes.selection_changed.connect(self._describe)

    def rows(self) -> list[tuple[Lane, float, float]]:
        """Each row's lane, top and height."""
        raise NotImplementedError

    def activate(self, lane: Lane, index: int, *, more: bool) -> None:
        self.context.play_clicked(lane, index, more=more)

    @property
    def _filled_lanes(self) -> list[Lane]:
        """From the top."""
        rows = sorted(self.rows(), key=lambda row: row[1])
        return [lane for lane, _, _ in rows if self.document.lanes.segments(lane)]

    @property
    def _own_selection(self) -> Selection | None:
        selection = self.document.lanes.selection
        return selection if selection and any(lane == selection.lane for lane, _, _ in self.rows()) else None

    def _select(self, lane: Lane, index: int) -> None:
        segments = self.document.lanes.segments(lane)
        index = min(max(index, 0), len(segments) - 1)
        self.document.lanes.select(lane, index)
        if not self.in_view((segments[index],)):
            self.viewport.reveal(segments[index].start)

    def _select_near(self, lane: Lane) -> None:
        """The section where the selection is, or else the playhead."""
        selection = self.document.lanes.selection
        time = selection.segment.start if selection else self.document.playhead
        self._select(lane, latest_begun(self.document.lanes.segments(lane), time + 0.05))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, lanes, own = Qt.Key(event.key()), self._filled_lanes, self._own_selection
        if not lanes or key not in (*_ALONG, *_ACROSS, *ENTER_KEYS):
            event.ignore()
            return
        if own is None:
            self._select_near(lanes[0])
        elif key in _ACROSS:
            self._select_near(lanes[min(max(lanes.index(own.lane) + _ACROSS[key], 0), len(lanes) - 1)])
        if (now := self._own_selection) and key in ENTER_KEYS:
            self.activate(
                now.lane, now.index, more=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            )
        elif now and key in _ALONG and (own or abs(_ALONG[key]) > 1):
            self._select(now.lane, now.index + _ALONG[key])

    def event(self, event: QEvent) -> bool:
        """The Menu key is a right click on the selected section."""
        if isinstance(event, QContextMenuEvent) and event.reason() == QContextMenuEvent.Reason.Keyboard:
            for lane, top, height in self.rows():
                if (own := self._own_selection) and own.lane == lane:
                    place = self.box(own.segment, top, height).center().toPoint()
                    reason = QContextMenuEvent.Reason.Other
                    self.contextMenuEvent(QContextMenuEvent(reason, place, self.mapToGlobal(place)))
                    return True
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._describe()

    def _describe(self) -> None:
        if not self.hasFocus():
            return
        text = "Arrows select a section, and Enter plays it."
        if own := self._own_selection:
            each, place = own.segment, f"{own.index + 1} of {len(own.segments)}"
            name = " ".join(dict.fromkeys(filter(None, (each.label, display_name(each)))))
            text = (
                f"{name}, {place}, at {clock_text(each.start, 1)}, {length_text(each, self.document.beats)}"
            )
        self.setAccessibleDescription(text)
