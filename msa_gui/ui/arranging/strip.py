"""The strip in which a song is rearranged: a length to fit, loops, and the arrangement's lane."""

from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QHideEvent, QKeyEvent, QPalette, QShowEvent
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QLineEdit, QMenu, QVBoxLayout, QWidget

from msa_gui.annotations.arrangement import Passage, Wishes
from msa_gui.annotations.text.times import clock_text
from msa_gui.arranging.loops import best_loops
from msa_gui.arranging.reports import checked_length, summary
from msa_gui.document.editing.arranging import Arranger
from msa_gui.errors import ParameterError
from msa_gui.ui.arranging.audition import Audition
from msa_gui.ui.arranging.lane import ArrangementLane
from msa_gui.ui.arranging.selection_bar import SelectionBar
from msa_gui.ui.context import Context
from msa_gui.ui.controls import ENTER_KEYS, IconButton, combo_box, fill_layout, plain_label, push_button
from msa_gui.ui.files.exports import Exports


class ArrangementStrip(QWidget):
    """While it is shown, the timeline and the matrices show the seams."""

    def __init__(self, context: Context, exports: Exports, toggle: QAction) -> None:
        super().__init__()
        self._context, self._document, self._seams = context, context.document, context.document.seams
        self.arranger, self._audition = Arranger(context.document, context.tasks), Audition(context)
        self._arrangement = self._document.work.arrangement  # as last shown
        self.lane = ArrangementLane(context, self.arranger)
        self.bar = SelectionBar(context, self.arranger, self.lane, self._audition, exports.loop)
        self.play = IconButton("play", "Play the arrangement", self._audition.toggle)
        self.length = QLineEdit(placeholderText="2:00", maxLength=12)
        self.length.setAccessibleName("Length")
        self.length.setFixedWidth(self.fontMetrics().horizontalAdvance("00:00:00") + 14)
        self.length.returnPressed.connect(self._fit)
        self.fit = push_button(
            "Fit", self._fit, "Find edits within 3 s of that length, with the same beginning and ending"
        )
        self.exact = QCheckBox("Exactly")
        self.exact.setToolTip("The exported audio has just that length, by a change of speed of up to 5%")
        self.exact.clicked.connect(lambda: self._document.hint("Press Fit for this to take effect."))
        self.choices = combo_box(tooltip="The best edits of that length", name="Edits")
        self.choices.setSizeAdjustPolicy(self.choices.SizeAdjustPolicy.AdjustToContents)
        self.choices.setPlaceholderText("Other edits")
        self.choices.activated.connect(lambda index: self.arranger.use(self.arranger.choices[index]))
        for control in (self.exact, self.choices):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.loops = push_button("Loops", tooltip="Passages that can go round and round, as in a game")
        self.loops.setMenu(loops := QMenu(self.loops))
        loops.aboutToShow.connect(self._list_loops)
        write = partial(exports.practice_track, arranged=True)
        chart = partial(exports.chart, to_printer=False, arranged=True)
        self.export = push_button("Export audio…", write, "Write the arrangement as an audio file")
        self.chart = push_button("Chart…", chart, "Print or save the arrangement's chart")
        self.reset = push_button("Start again", self.arranger.reset, "Back to the song as it is")
        self.done = push_button("Done", toggle.toggle, "Put this away. The arrangement stays in the project.")
        self.title = title = plain_label("Arrangement")
        font = title.font()
        font.setBold(True)
        title.setFont(font)  # a style sheet would keep the colour of the theme in which it was set
        row = fill_layout(
            QHBoxLayout(), self.play, title, plain_label("   Length"), self.length, self.exact, self.fit,
            self.choices, 1, self.loops, self.export, self.chart, self.reset, self.done, spacing=6,
        )  # fmt: skip
        rule = QFrame(frameShape=QFrame.Shape.HLine)
        rule.setForegroundRole(QPalette.ColorRole.Mid)
        fill_layout(QVBoxLayout(self), row, self.lane, self.bar, rule, margins=(8, 4, 8, 0), spacing=3)
        self.lane.block_chosen.connect(self._choose_block)
        self.lane.block_moved.connect(self._move_block)
        context.seam_clicked.connect(self._audition.play_seam)
        context.transport.state_changed.connect(self._update_play)
        self._seams.changed.connect(self._refresh)
        self._document.lanes.changed.connect(self._refresh)
        self._document.lanes.selection_changed.connect(self._follow_selection)
        self._document.song_changed.connect(self.length.clear)

    def _refresh(self) -> None:
        if not self._seams.shown:
            return
        work, costs, choices = self._document.work, self._seams.costs, self.arranger.choices
        piece = self._seams.piece
        self.title.setText(f"Arrangement of piece {piece.label}" if piece else "Arrangement")
        self.lane.reload()
        if self._seams.selected is not None:
            self.lane.selected = None
        if work.arrangement != self._arrangement:
            self._arrangement = work.arrangement
            self._audition.follow_edit()
        self.choices.clear()
        self.choices.addItems([f"{n}.  {summary(each, costs)}" for n, each in enumerate(choices, 1)])
        self.choices.setCurrentIndex(choices.index(work.arrangement) if work.arrangement in choices else -1)
        self.choices.setVisible(bool(choices))
        self.loops.setEnabled(costs is not None)
        for button in (self.export, self.chart):
            button.setEnabled(work.arrangement is not None)
        self.reset.setEnabled(work.arrangement is not None or work.wishes != Wishes())
        self.bar.refresh()

    def _update_play(self) -> None:
        icon = ("pause", "Pause") if self._audition.is_playing else ("play", "Play the arrangement")
        self.play.set_icon(*icon)

    def _fit(self) -> None:
        try:
            length = checked_length(self.length.text() or self.length.placeholderText())
        except ParameterError as error:
            self._document.notices.error("fit", str(error))
            return
        self.length.setText(clock_text(length, 0 if length.is_integer() else 2))
        self.window().setFocus()  # so that Space plays
        self.arranger.fit(length, exact=self.exact.isChecked())

    def _list_loops(self) -> None:
        menu, costs = self.loops.menu(), self._seams.costs
        menu.clear()
        for start, end in best_loops(costs.preferring(self._seams.boundaries)) if costs else ():
            text = f"{clock_text(end - start)} long, from {clock_text(start)} to {clock_text(end)}"
            text += f", {self._seams.quality((end, start))} seam"
            menu.addAction(text, partial(self._try_loop, (start, end)))
        if menu.isEmpty():
            menu.addAction("This is too short to loop").setEnabled(False)

    def _try_loop(self, loop: Passage) -> None:
        self._seams.select(0, loop)
        self._audition.play_seam(0)

    def _choose_block(self, index: int, play: bool) -> None:
        self._document.lanes.select(self._document.lanes.main, None)
        self.lane.selected = index = min(index, len(self.lane.blocks) - 1)
        self._seams.select()
        if play:
            self._audition.play_from(self.lane.placed[index].start)

    def _move_block(self, index: int, to: int) -> None:
        self.arranger.move(index, to)
        self._choose_block(to, False)

    def _follow_selection(self) -> None:
        if self._document.lanes.selection:
            self.lane.selected = None
            self._seams.select()
        self._refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self.window().installEventFilter(self)

    def hideEvent(self, event: QHideEvent) -> None:
        self.window().removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Ahead of the window's shortcuts, Enter in the length fits and Delete drops the selected block."""
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride and event.key() in ENTER_KEYS:
            event.setAccepted(self.length.hasFocus())
            return event.isAccepted()
        if event.key() not in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) or self.lane.selected is None:
            return False
        if event.type() == QEvent.Type.KeyPress:
            self.bar.drop()
        event.accept()
        return True
