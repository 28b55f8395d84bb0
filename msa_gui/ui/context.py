"""What every view is handed: the document to draw, and the editors and transport to act through."""

from typing import TYPE_CHECKING, Any, NamedTuple

from PySide6.QtCore import QObject, QPoint, Qt, QTimer, Signal

from msa_gui.document.agreement import Agreement
from msa_gui.document.analyser import Analyser
from msa_gui.document.document import Document
from msa_gui.document.editing.bars import BarEditor
from msa_gui.document.editing.boundaries import BoundaryMoves
from msa_gui.document.editing.chords import ChordEditor
from msa_gui.document.editing.finishing import Finisher
from msa_gui.document.editing.marking import Marker
from msa_gui.document.editing.pieces import PieceEditor
from msa_gui.document.editing.sections import Editor
from msa_gui.document.editing.tempo import TempoEditor
from msa_gui.document.lane import Lane
from msa_gui.document.tasks import TaskRunner
from msa_gui.ui.playback.navigation import Navigation
from msa_gui.ui.playback.transport import Transport

if TYPE_CHECKING:
    from msa_gui.document.steps import Step


class StepChoice(NamedTuple):
    """A step of a method, and whether its matrices are in their time-lag form."""

    method: str
    step: "Step"
    lagged: bool


class ShownPlots(NamedTuple):
    """What the timeline shows besides its lanes."""

    sound: str = "waveform"  # or the picture that takes its place
    keeps_waveform: bool = False  # beside that picture
    odds: bool = False
    explanation: bool = False
    explained_time: float | None = None  # of the beat last clicked
    is_exact: bool = False  # whether that beat's columns are solved to the minimum


class Context(QObject):
    """The objects that the views share. It also delivers the results of tasks in Qt's event loop."""

    _woken = Signal()
    menu_requested = Signal(QPoint, float)  # where on screen, and at what time in the song
    bar_menu_requested = Signal(QPoint, float)
    piece_menu_requested = Signal(QPoint, float)
    piece_rename_requested = Signal(float)
    rename_requested = Signal()
    chord_menu_requested = Signal(QPoint, float)
    chord_edit_requested = Signal(float)
    chords_changed = Signal()  # or how they are written, as by a transposition
    tempo_requested = Signal(bool)  # whether for the selection
    explanation_requested = Signal()
    beat_clicked = Signal(float)  # at this time, in a matrix or the timeline
    seam_clicked = Signal(int)  # among those that are drawn
    plots_changed = Signal()
    contrast_changed = Signal()

    def __init__(self, parent: QObject, tasks: TaskRunner) -> None:
        super().__init__(parent)
        self.document = document = Document()
        self.tasks, self.analyser = tasks, Analyser(document, tasks)
        self.transport = Transport(self, document)
        self.navigation = Navigation(document, self.transport)
        self.editor, self.moves = Editor(document), BoundaryMoves(document)
        self.bars, self.pieces = BarEditor(document), PieceEditor(document, tasks)
        self.agreement = Agreement(document)
        self.chord_editor = ChordEditor(document)
        self.marker, self.finisher = Marker(document), Finisher(document, tasks)
        self.tempo = TempoEditor(document, self.bars, tasks)
        self.contrast = 0.0  # of the matrices, from -1 to 1
        self.step: StepChoice | None = None  # while one is in view
        self.plots = ShownPlots()
        self.beat_clicked.connect(self._explain)
        self.explanation_requested.connect(lambda: self.show_plots(explanation=True))
        document.song_changed.connect(self._explain)
        document.chords.changed.connect(self.chords_changed.emit)
        self.transport.practice_changed.connect(self.chords_changed)
        self._woken.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        tasks.attach(self._woken.emit)
        # Not at once: a scroll or a drag of the playhead passes many pieces.
        self._piece_timer = QTimer(self, interval=150, singleShot=True)
        self._piece_timer.timeout.connect(document.follow_view)
        document.viewport.changed.connect(self._follow_view_soon)
        self.transport.moved.connect(self._follow_view_soon)

    def _deliver(self) -> None:
        self.tasks.deliver()

    def _follow_view_soon(self) -> None:
        if self.document.pieces and not self._piece_timer.isActive():
            self._piece_timer.start()

    def rename_clicked(self) -> None:
        self.transport.undo_click()
        self.rename_requested.emit()

    def play_clicked(self, lane: Lane, index: int, *, more: bool) -> None:
        """With `more`, as after a Shift-click, the loop takes the section in."""
        (self.transport.extend_loop if more else self.transport.play_section)(lane, index)

    def show_plots(self, **changes: Any) -> None:
        if (plots := self.plots._replace(**changes)) != self.plots:
            self.plots = plots
            self.plots_changed.emit()

    def _explain(self, time: float | None = None) -> None:
        self.show_plots(explained_time=time)

    def set_contrast(self, contrast: float) -> None:
        self.contrast = contrast
        self.contrast_changed.emit()
