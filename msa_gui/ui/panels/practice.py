"""The toolbar's button for speed, pitch and the count-in, and the panel that it opens."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from PySide6.QtCore import QPoint, QSignalBlocker, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QPushButton, QToolButton, QWidget

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.words import plural
from msa_gui.audio.playback.pace import (
    MAX_PERCENT,
    MAX_SEMITONES,
    MIN_PERCENT,
    SPEED_STEP,
    Pace,
    next_multiple,
)
from msa_gui.ui.context import Context
from msa_gui.ui.controls import JumpSlider, plain_label
from msa_gui.ui.keyboard.focus import KeyboardFocus
from msa_gui.ui.theme import text_colour_on

_MAX_RISE = 10  # percent
_KEYS = ("play", "loop", "slower", "faster", "lower", "higher", "normal pace", "count in", "speed up")


def _signed(number: int) -> str:
    return f"{number:+}".replace("-", "\u2212")


def _is_rising(pace: Pace) -> bool:
    return pace.rise > 0 and pace.percent < pace.goal


class PracticeButton(QToolButton):
    """Highlighted while the speed or pitch is changed."""

    def __init__(self, context: Context, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._context, self._actions = context, actions
        self.panel: PracticePanel | None = None
        self.setToolTip("Practise: slow down, transpose, count in, or speed up a loop pass by pass")
        self.clicked.connect(self._open)
        context.transport.practice_changed.connect(self._refresh)
        self._refresh()

    def _open(self) -> None:
        self.panel = self.panel or PracticePanel(self._context, self._actions, self)
        self.panel.refresh()
        self.panel.adjustSize()
        corner = self.mapToGlobal(QPoint(0, self.height()))
        corner.setX(min(corner.x(), self.screen().availableGeometry().right() - self.panel.width()))
        self.panel.move(corner)
        self.panel.show()

    def _refresh(self) -> None:
        pace, counts_in = self._context.transport.pace, self._context.transport.counts_in
        is_normal = pace.sounds_like(Pace()) and not (pace.rise or counts_in)
        parts = [
            "Speed and pitch" if is_normal else f"Speed {pace.percent}%{' ↗' * _is_rising(pace)}",
            f"pitch {_signed(pace.semitones)}" if pace.semitones else "",
            "count-in" if counts_in else "",
        ]
        self.setText(", ".join(filter(None, parts)) + " ▾")

    def paintEvent(self, event: QPaintEvent) -> None:
        if self._context.transport.pace.sounds_like(Pace()):
            super().paintEvent(event)
            return
        accent = self.palette().highlight().color()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(accent)
            painter.drawRoundedRect(self.rect(), 4, 4)
            painter.setPen(text_colour_on(accent))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())


class _SliderRow(NamedTuple):
    slider: JumpSlider
    value: QLabel

    def show(self, value: int, text: str) -> None:
        with QSignalBlocker(self.slider):
            self.slider.setValue(value)
        self.value.setText(text)


class PracticePanel(QWidget):
    """The popup with sliders for speed, pitch and a loop's speed-up."""

    def __init__(self, context: Context, actions: Mapping[str, QAction], parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self._document, self._transport = context.document, context.transport
        self.setAttribute(Qt.WidgetAttribute.WA_NoMouseReplay)  # or a click on the button would reopen it
        self.addActions([actions[name] for name in _KEYS])  # a popup blocks the window's shortcuts
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(12, 12, 12, 12)
        self.speed = self._add_row("Speed", MIN_PERCENT, MAX_PERCENT, SPEED_STEP, Pace.at)
        self.pitch = self._add_row("Pitch", -MAX_SEMITONES, MAX_SEMITONES, 1, Pace.transposed)
        self.rise = self._add_row("Speed up a loop", 0, _MAX_RISE, 1, Pace.rising_by)
        self._grid.setColumnMinimumWidth(4, self.fontMetrics().horizontalAdvance("+10% each pass, to 150%"))
        self.count_in = QCheckBox("Count in one bar")
        self.count_in.clicked.connect(self._transport.set_count_in)
        self.normal = QPushButton("Back to normal")
        self.normal.clicked.connect(actions["normal pace"].trigger)
        row = self._grid.rowCount()
        self._grid.addWidget(self.count_in, row, 0, 1, 4)
        self._grid.addWidget(self.normal, row, 4, Qt.AlignmentFlag.AlignRight)
        for control in (self.count_in, self.normal):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        KeyboardFocus(self)
        self._transport.practice_changed.connect(self.refresh)

    def _add_row(
        self, name: str, low: int, high: int, step: int, change: Callable[[Pace, int], Pace]
    ) -> _SliderRow:
        def move_to(number: int) -> None:
            self._transport.set_pace(change(self._transport.pace, min(max(number, low), high)))
            self.refresh()

        slider, value, row = JumpSlider(name, low, high), plain_label(), self._grid.rowCount()
        slider.setFixedWidth(210)
        slider.setSingleStep(step)
        slider.valueChanged.connect(lambda number: move_to(round(number / step) * step))
        for column, widget in ((0, plain_label(name)), (2, slider), (4, value)):
            self._grid.addWidget(widget, row, column)
        for column, sign, word, by in ((1, "\u2212", "less", -step), (3, "+", "more", step)):
            button = QToolButton()
            button.setText(sign)
            button.setAccessibleName(f"{name}: {word}")
            button.setAutoRepeat(True)
            button.setFixedSize(24, 24)
            button.clicked.connect(lambda _, by=by: move_to(next_multiple(slider.value(), by)))
            self._grid.addWidget(button, row, column)
        return _SliderRow(slider, value)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:  # Fusion's own frame is lost in a dark theme
            painter.setPen(self.palette().placeholderText().color())
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def refresh(self) -> None:
        pace, beats = self._transport.pace, self._document.beats
        tempo = beats_around(beats, self._transport.position).tempo if beats else None
        bpm = f", {tempo * pace.speed:.0f} BPM" if tempo else ""
        self.speed.show(round(pace.percent), f"{pace.percent}%{bpm}")
        shift = f"{plural(abs(pace.semitones), 'semitone')} {'up' if pace.semitones > 0 else 'down'}"
        self.pitch.show(pace.semitones, shift if pace.semitones else "As recorded")
        self.rise.show(pace.rise, f"+{pace.rise}% each pass, to {pace.goal}%" if pace.rise else "Off")
        self.count_in.setChecked(self._transport.counts_in)
        self.normal.setEnabled(bool(pace.rise) or not pace.sounds_like(Pace()))
