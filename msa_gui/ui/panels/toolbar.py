"""The toolbar: transport, position, speed, what edits snap to, and Export."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from msa_gui.annotations import bars
from msa_gui.annotations.model import Beats
from msa_gui.annotations.snapping import SNAP_MODES
from msa_gui.annotations.text.times import clock_text
from msa_gui.ui.chords.button import ChordsButton
from msa_gui.ui.context import Context
from msa_gui.ui.controls import JumpSlider, combo_box, plain_label, quiet_label
from msa_gui.ui.panels.practice import PracticeButton
from msa_gui.ui.timeline.base import scaled_font


class Toolbar(QToolBar):
    """Buttons for the menus' `actions`, with the position, tempo, volume and snap mode."""

    def __init__(
        self, context: Context, actions: Mapping[str, QAction], beats_menu: QMenu, chord_menu: QMenu
    ) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self._document, self._transport = context.document, context.transport
        self.setObjectName("toolbar")
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.time = plain_label()
        self.time.setFont(scaled_font(self.font(), 15, bold=True))
        self.place = quiet_label()
        self.place.setToolTip("The song's length, and the bar and beat at the playhead")
        self.tempo = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.tempo.setToolTip("Tempo and metre. Click to correct them.")
        self.tempo.setMenu(beats_menu)
        self._shown_beats: Beats | None = None  # of the piece at the playhead
        self.chords = ChordsButton(context, chord_menu)
        self.practice = PracticeButton(context, actions)
        self.volume = JumpSlider("Volume", 0, 100, "Volume")
        self.volume.setValue(100)
        self.volume.setFixedWidth(80)
        self.volume.valueChanged.connect(self._set_volume)
        tip = "Where boundaries land when you drag or split. Hold Shift to drag freely."
        self.snap = combo_box(map(str.capitalize, SNAP_MODES), tip, name="Snap to")
        self.snap.activated.connect(lambda index: self._document.set_snap(SNAP_MODES[index]))

        self._add_labelled(actions["open"])
        self.addSeparator()
        self.addActions([actions[name] for name in ("previous", "play", "next", "loop")])
        self._add_space(8)
        for widget in (self.time, self.place):
            self.addWidget(widget)
        self._tempo_action = self.addWidget(self.tempo)
        self._add_space(6)
        self._chords_action = self.addWidget(self.chords)
        self._add_space(6)
        self._practice_action = self.addWidget(self.practice)
        self._add_space(0)
        self.addAction(actions["mute"])
        self.addWidget(self.volume)
        self.addSeparator()
        self.addActions([actions["undo"], actions["redo"]])
        self.addSeparator()
        self.addWidget(quiet_label(" Snap to "))
        self.addWidget(self.snap)
        self._add_space(6)
        self._add_labelled(actions["export"])
        for control in self.findChildren(QWidget):
            if isinstance(control, QToolButton | QComboBox):
                control.setFocusPolicy(Qt.FocusPolicy.TabFocus)

        self._mute = actions["mute"]
        self._mute.toggled.connect(self._set_volume)
        self._transport.moved.connect(self._update_position)
        self._transport.state_changed.connect(self._update_position)
        self._document.beats_changed.connect(self._update_beats)
        self._document.settings_changed.connect(self._update_snap)
        self._update_snap()
        self._update_beats()

    def _add_labelled(self, action: QAction) -> None:
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)

    def _add_space(self, width: int) -> None:
        space = QWidget()
        if width:
            space.setFixedWidth(width)
        else:
            space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)

    def _set_volume(self) -> None:
        self._transport.player.volume = 0 if self._mute.isChecked() else (self.volume.value() / 100) ** 2

    def _update_snap(self) -> None:
        self.snap.setCurrentIndex(SNAP_MODES.index(self._document.snap))

    def _update_beats(self) -> None:
        beats, song = self._document.beats, self._document.song
        self._tempo_action.setVisible(beats is not None)
        for action in (self._chords_action, self._practice_action):
            action.setVisible(song is not None)
        length = clock_text(song.duration if song else 0)
        # Fixed widths, so that nothing shifts as the digits change.
        for label, widest in ((self.time, f"{length}.00"), (self.place, f"/ {length}     bar 000, beat 00")):
            label.setFixedWidth(label.fontMetrics().horizontalAdvance(widest))
        self._update_position()

    def _update_position(self) -> None:
        song, beats, now = self._document.song, self._document.beats, self._transport.position
        self.time.setText(clock_text(now, 1) if song else "")
        text = f"/ {clock_text(song.duration)}" if song else ""
        if self._transport.counting_in:
            text += "     counting in"
        elif place := bars.bar_and_beat(beats, now):
            text += f"     bar {place[0]}, beat {place[1]}"
        self.place.setText(text)
        if beats and (piece := bars.beats_around(beats, now)) is not self._shown_beats:
            self._shown_beats, metre = piece, f", in {piece.metre}" if piece.metre else ""
            self.tempo.setText(f"{piece.tempo:.0f} BPM{metre}  " if piece.tempo else "No steady beat  ")
