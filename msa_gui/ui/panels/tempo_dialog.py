"""The dialog in which a tempo is typed or tapped."""

import time

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QHBoxLayout, QWidget

from msa_gui.annotations.bars import beats_around
from msa_gui.annotations.model import Segment
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name, plural
from msa_gui.document.editing.tempo import MAX_TEMPO, MIN_TEMPO
from msa_gui.rhythm.taps import MIN_TAPS, tapped_tempo
from msa_gui.ui.context import Context
from msa_gui.ui.controls import combo_box, fill_layout, push_button, quiet_label
from msa_gui.ui.panels.dialogs import temporary

_LONGEST_GAP = 2.5  # seconds: after a longer one, the taps are counted afresh
_SAME_TEMPO = 0.08  # a typed tempo that is relatively this near to the tapped one keeps the taps' phase
_ADVICE = "Type the tempo, or play the song and tap T on each beat."


class TempoDialog(QDialog):
    """T taps wherever the focus is, and Space plays unless that is on a button."""

    def __init__(self, parent: QWidget, context: Context, *, in_selection: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Tempo")
        self._context, self._transport = context, context.transport
        self._taps: list[float] = []
        self._are_in_song = False  # else the taps are by the clock, and tell no phase
        whole, selected = context.tempo.whole, context.tempo.selected
        self._passages = [whole, *filter(None, [selected])]
        self.where = combo_box([display_name(whole)[:50] or "The whole song"])
        if selected:
            self.where.addItem(f"The selection, {clock_text(selected.start)} to {clock_text(selected.end)}")
        self.where.setCurrentIndex(int(in_selection and selected is not None))
        self.tempo = QDoubleSpinBox(decimals=1, minimum=MIN_TEMPO, maximum=MAX_TEMPO, suffix=" BPM")
        self.tempo.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
        self.tempo.setAccessibleName("Tempo")
        beats = context.document.beats
        self.tempo.setValue((beats and beats_around(beats, self.passage.start).tempo) or 120)
        self.play, self.tap = push_button("", self._toggle_playing), push_button("Tap (T)")
        self.tap.pressed.connect(self._tap)
        self.remark = quiet_label(_ADVICE)

        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        accept = buttons.addButton("Find the beats", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("Tempo", fill_layout(QHBoxLayout(), (self.tempo, 1), self.play, self.tap))
        form.addRow("", self.remark)
        form.addRow("&For", self.where)
        form.addRow(buttons)
        accept.setDefault(True)
        for control in (self.tempo, self.where):
            control.installEventFilter(self)
        self._transport.state_changed.connect(self._update_play)
        self._update_play()
        self.tempo.setFocus()
        self.tempo.selectAll()

    @property
    def passage(self) -> Segment:
        return self._passages[self.where.currentIndex()]

    @property
    def taps(self) -> tuple[float, ...]:
        """Times in the song. None of them, if another tempo has since been typed."""
        tapped = tapped_tempo(np.array(self._taps)) if self._are_in_song else None
        return tuple(self._taps) if tapped and abs(self.tempo.value() / tapped - 1) < _SAME_TEMPO else ()

    def _update_play(self) -> None:
        self.play.setText("Pause (Space)" if self._transport.playing else "Play (Space)")

    def _toggle_playing(self) -> None:
        transport, passage = self._transport, self.passage
        if not (transport.playing or passage.start <= transport.position < passage.end - _LONGEST_GAP):
            transport.seek(passage.start)
        transport.toggle()

    def _tap(self) -> None:
        player = self._transport.player  # whose position is that of this instant, at any speed
        now = player.position if player.playing else time.monotonic()
        if self._taps and not (
            player.playing == self._are_in_song and 0 < now - self._taps[-1] < _LONGEST_GAP
        ):
            self._taps.clear()
        self._taps.append(now)
        self._are_in_song = player.playing
        if tempo := tapped_tempo(np.array(self._taps)):
            self.tempo.setValue(tempo)
            self.tempo.selectAll()
        advice = (
            "Keep tapping." if len(self._taps) < 2 * MIN_TAPS else "Press Enter when the tempo is steady."
        )
        self.remark.setText(f"{plural(len(self._taps), 'tap')}. {advice}")

    def _takes(self, event: QKeyEvent) -> bool:
        act = {Qt.Key.Key_T: self._tap, Qt.Key.Key_Space: self._toggle_playing}.get(Qt.Key(event.key()))
        if act and not event.isAutoRepeat():
            act()
        return act is not None

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The number box and the list would swallow both keys."""
        return event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent) and self._takes(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._takes(event):
            super().keyPressEvent(event)


def ask_tempo(parent: QWidget, context: Context, *, in_selection: bool = False) -> None:
    with temporary(TempoDialog(parent, context, in_selection=in_selection)) as dialog:
        if dialog.exec():
            dialog.tempo.interpretText()
            context.tempo.set_tempo(dialog.passage, dialog.tempo.value(), dialog.taps)
