"""The row under the timeline: the granularity slider, and what edits snap to."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QPushButton, QSlider, QWidget

from msa_gui.annotations.snapping import SNAP_MODES
from msa_gui.annotations.words import plural
from msa_gui.document.lane import LEVEL, MINE
from msa_gui.ui.context import Context
from msa_gui.ui.controls import FoldButton, JumpSlider, combo_box, quiet_label
from msa_gui.ui.timeline.timeline import TITLE_WIDTH


class GranularityBar(QWidget):
    """Chooses the level of the hierarchy, and the snap mode."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document = document = context.document
        title = QLabel("Granularity")
        self.fold = FoldButton("the levels")
        self.fold.setFixedSize(20, 20)
        title.setMinimumWidth(TITLE_WIDTH - 20)
        title.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.slider = JumpSlider("Granularity")
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setPageStep(1)
        self.slider.setRange(2, document.parameters.max_level)
        self.slider.setMinimumWidth(110)
        self.slider.setMaximumWidth(260)
        self.slider.setToolTip("Drag for a few broad sections or many fine ones ([ and ])")
        self.slider.valueChanged.connect(document.lanes.set_level)
        self.readout = QLabel()
        self.readout.setToolTip("There are up to m kinds of section. Each has its letter and colour.")
        self.readout.setFixedWidth(
            self.readout.fontMetrics().horizontalAdvance("m = 20 (suggested), 100 sections")
        )
        self._use_level = QPushButton("Use as mine")
        self._use_level.setToolTip("Replace your sections with the analysis at this level. You can undo it.")
        self._use_level.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._use_level.clicked.connect(context.editor.take_level)
        self._snap = combo_box()
        self._snap.addItems([mode.capitalize() for mode in SNAP_MODES])
        self._snap.setToolTip("Where boundaries land when you drag or split. Hold Shift to drag freely.")
        self._snap.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._snap.activated.connect(lambda index: document.set_snap(SNAP_MODES[index]))

        row = QHBoxLayout(self)
        row.setContentsMargins(4, 0, 8, 2)
        row.setSpacing(8)
        heading = QHBoxLayout()
        heading.setSpacing(0)
        heading.addWidget(self.fold)
        heading.addWidget(title)
        row.addLayout(heading)
        row.addWidget(quiet_label("coarse"))
        row.addWidget(self.slider, 100)
        row.addWidget(quiet_label("fine"))
        row.addWidget(self.readout)
        row.addWidget(self._use_level)
        row.addStretch(1)
        row.addWidget(quiet_label("Snap to"))
        row.addWidget(self._snap)
        document.lanes.changed.connect(self._refresh)
        document.settings_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document, analysis = self._document, self._document.analysis
        self._snap.setCurrentIndex(SNAP_MODES.index(document.snap))
        self._use_level.setVisible(document.lanes.main == MINE and analysis is not None)
        self.slider.setEnabled(analysis is not None)
        if analysis is None:
            self.readout.clear()
            return
        self.slider.blockSignals(True)
        self.slider.setRange(min(analysis.hierarchy.levels), max(analysis.hierarchy.levels))
        self.slider.setValue(document.lanes.level)
        self.slider.blockSignals(False)
        suggested = " (suggested)" if document.lanes.level == analysis.hierarchy.suggested else ""
        shown = plural(len(document.lanes.segments(LEVEL)), "section")
        if analysis.hierarchy.pieces and document.lanes.level == min(analysis.hierarchy.levels):
            shown = plural(len(analysis.hierarchy.pieces), "piece")
        self.readout.setText(f"m = {document.lanes.level}{suggested}, {shown}")
