"""The row under the timeline: the granularity slider, and the method that it drives."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QWidget

from msa_gui.annotations.words import plural
from msa_gui.document.lane import LEVEL, MINE
from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import (
    RIGHT,
    FoldButton,
    JumpSlider,
    combo_box,
    fill_layout,
    push_button,
    quiet_label,
)
from msa_gui.ui.timeline.timeline import TITLE_WIDTH


class GranularityBar(QWidget):
    """Chooses the method, and the level of its hierarchy."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document = document = context.document
        title = QLabel("Granularity", alignment=RIGHT)
        self.fold = FoldButton("the levels")
        title.setMinimumWidth(TITLE_WIDTH - 20)
        tip = "Drag for a few broad sections or many fine ones ([ and ])"
        self.slider = JumpSlider("Granularity", 2, document.parameters.max_level, tip)
        self.slider.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.slider.setPageStep(1)
        self.slider.setMinimumWidth(110)
        self.slider.setMaximumWidth(260)
        self.slider.valueChanged.connect(document.lanes.set_level)
        self.readout = QLabel()
        self.readout.setToolTip("There are up to m types of section. Each has its letter and colour.")
        widest = "m = 20 (suggested), 100 sections"
        self.readout.setFixedWidth(self.readout.fontMetrics().horizontalAdvance(widest))
        tip = "Replace your sections with the analysis at this level. You can undo it."
        self._use_level = push_button("Use as mine", context.editor.take_level, tip)
        self.method = combo_box(tooltip="How sections are found. Fused suits most music.", name="Method")
        for row, method in enumerate(METHODS.values()):
            self.method.addItem(method.title)
            self.method.setItemData(row, method.help, Qt.ItemDataRole.ToolTipRole)
        self.method.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.method.activated.connect(lambda row: document.set_parameters(method=list(METHODS)[row]))

        heading = fill_layout(QHBoxLayout(), self.fold, title, spacing=0)
        level = (quiet_label("coarse"), (self.slider, 100), quiet_label("fine"), self.readout)
        controls = (heading, *level, quiet_label("Method"), self.method, 1, self._use_level)
        fill_layout(QHBoxLayout(self), *controls, margins=(4, 0, 8, 2), spacing=8)
        document.lanes.changed.connect(self._refresh)
        document.settings_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        document, analysis = self._document, self._document.analysis
        self.method.setCurrentIndex(list(METHODS).index(document.parameters.method))
        self._use_level.setVisible(document.lanes.main == MINE and analysis is not None)
        self.slider.setEnabled(analysis is not None)
        if analysis is None:
            self.readout.clear()
            return
        with QSignalBlocker(self.slider):
            self.slider.setRange(min(analysis.hierarchy.levels), max(analysis.hierarchy.levels))
            self.slider.setValue(document.lanes.level)
        suggested = " (suggested)" if document.lanes.level == analysis.hierarchy.suggested else ""
        shown = plural(len(document.lanes.segments(LEVEL)), "section")
        if analysis.hierarchy.pieces and document.lanes.level == min(analysis.hierarchy.levels):
            shown = plural(len(analysis.hierarchy.pieces), "piece")
        self.readout.setText(f"m = {document.lanes.level}{suggested}, {shown}")
