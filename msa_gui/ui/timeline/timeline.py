"""The timeline: rulers, waveform and lanes in rows, each with its title at the left."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QLabel, QScrollBar, QSizePolicy, QWidget

from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.controls import quiet_label
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.lane import LEVEL, MATCHES, MINE, REFERENCE
from msa_gui.ui.timeline.bar_ruler import BarRuler
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.lanes import LaneView, LevelLabels, LevelsView
from msa_gui.ui.timeline.rulers import TimeRuler
from msa_gui.ui.timeline.waveform import Waveform
from msa_gui.ui.words import as_html

TITLE_WIDTH = 92
_SCROLL_STEPS = 100  # to a second


class Timeline(QWidget):
    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._session, self._figure = context.session, figure
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(4, 4, 8, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(0)
        self._grid.setColumnStretch(1, 1)

        self.waveform = Waveform(context, figure=figure)
        self.main_lane = LaneView(context, None, 36, figure=figure)
        self.lanes = {
            lane: LaneView(context, lane, 26, figure=figure) for lane in (LEVEL, REFERENCE, MATCHES)
        }
        self.levels = LevelsView(context, figure=figure)
        self._scroll = QScrollBar(Qt.Orientation.Horizontal)
        self._scroll.setFixedHeight(12)
        self._scroll.setVisible(False)
        policy = self._scroll.sizePolicy()
        policy.setRetainSizeWhenHidden(not figure)  # or zooming would make the rows jump
        self._scroll.setSizePolicy(policy)

        self._add_row(self._title("", quiet=True), TimeRuler(context, figure=figure))
        self._grid.setRowStretch(self._add_row(self._title(""), self.waveform), 1)
        self._bar_title = self._title("Bar", quiet=True)
        self._add_row(self._bar_title, BarRuler(context, figure=figure))
        self.main_title = self._title("")
        self._add_row(self.main_title, self.main_lane)
        self._titles = {lane: self._title("") for lane in self.lanes}
        close = "" if figure else " <a href='close' style='text-decoration: none'>✕</a>"
        self._titles[MATCHES].setText(f"Like this{close}")
        self._titles[MATCHES].setToolTip("Passages like your selection. Click ✕ to close them.")
        self._titles[MATCHES].linkActivated.connect(self._close_matches)
        for lane, view in self.lanes.items():
            self._add_row(self._titles[lane], view)
        self._level_labels = LevelLabels(self._session)
        self._grid.setRowMinimumHeight(self._grid.rowCount(), 3)
        self._add_row(self._level_labels, self.levels)
        self._add_row(self._title(""), self._scroll)

        self._scroll.valueChanged.connect(self._scroll_to)
        self._session.viewport.changed.connect(self._follow_viewport)
        self._session.lanes.changed.connect(self._follow_lanes)
        self._session.beats_changed.connect(self._follow_lanes)
        self._session.analyser.progress_changed.connect(self.main_lane.redraw)
        self._follow_lanes()

    def _title(self, text: str, *, quiet: bool = False) -> QLabel:
        label = quiet_label(text) if quiet else QLabel(text)
        label.setTextFormat(Qt.TextFormat.RichText)
        label.setFont(scaled_font(label.font(), 10 if quiet else 12))
        label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        return label

    def _add_row(self, title: QWidget, view: QWidget) -> int:
        row = self._grid.rowCount()
        title.setFixedWidth(TITLE_WIDTH)
        self._grid.addWidget(title, row, 0)
        self._grid.addWidget(view, row, 1)
        return row

    def _follow_lanes(self) -> None:
        session = self._session
        mine = session.lanes.main == MINE
        badge = "" if self._figure else "<br><span style='font-size: 10px'>↗ for export</span>"
        self.main_title.setText(f"<b>{'My sections' if mine else 'Sections'}</b>{badge}")
        self.main_title.setToolTip(
            "Your own sections, which Export writes. The slider and the method never change them."
            if mine
            else "The sections at the slider's level, which Export writes. An edit makes them your own."
        )
        self._bar_title.setText("Bar" if session.beats and len(session.beats.downbeats) > 1 else "")
        self._titles[LEVEL].setText("Analysis")
        if analysis := session.analysis:
            method = METHODS[analysis.parameters["method"]].title
            self._titles[LEVEL].setToolTip(f"{method}, at the slider's level")
        self._titles[REFERENCE].setText("Reference")
        self._titles[REFERENCE].setToolTip(as_html(session.work.reference_title))
        for lane, view in self.lanes.items():
            shown = mine if lane == LEVEL else bool(session.lanes.segments(lane))
            view.setVisible(shown)
            self._titles[lane].setVisible(shown)
        count = len(analysis.hierarchy.levels) if analysis else session.parameters.max_level - 1
        self.levels.setFixedHeight(count * (14 if self._figure else min(max(114 // count, 6), 11)) + 2)

    @property
    def extra_height(self) -> int:
        """Of the lanes that come and go."""
        return sum(view.height() for view in self.lanes.values() if not view.isHidden())

    def _close_matches(self) -> None:
        self._session.lanes.show_matches(())

    def _follow_viewport(self) -> None:
        viewport = self._session.viewport
        self._scroll.blockSignals(True)
        self._scroll.setRange(0, round((viewport.duration - viewport.span) * _SCROLL_STEPS))
        self._scroll.setPageStep(round(viewport.span * _SCROLL_STEPS))
        self._scroll.setSingleStep(round(viewport.span * _SCROLL_STEPS / 10))
        self._scroll.setValue(round(viewport.start * _SCROLL_STEPS))
        self._scroll.blockSignals(False)
        self._scroll.setVisible(self._scroll.maximum() > 0 and not self._figure)

    def _scroll_to(self, value: int) -> None:
        self._session.viewport.show(value / _SCROLL_STEPS, self._session.viewport.span)
