"""The timeline: rulers, waveform and lanes in rows, each with its title at the left."""

from collections.abc import Collection

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QScrollBar, QSizePolicy, QToolButton, QWidget

from msa_gui.annotations.bars import has_bars
from msa_gui.document.lane import (
    LAPLACIAN_LANE,
    LEVEL,
    MATCHES,
    MINE,
    PHRASES,
    PIECES,
    PROPOSAL,
    REFERENCE,
    Lane,
)
from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.annotators.differences import LEGEND, DifferencesView
from msa_gui.ui.annotators.lanes import ReferenceLanes, ReferenceNames
from msa_gui.ui.arranging.seam_row import SeamRow
from msa_gui.ui.chords.lane import ChordLane
from msa_gui.ui.context import Context
from msa_gui.ui.controls import RIGHT, quiet_label
from msa_gui.ui.timeline.bar_ruler import BarRuler
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.lanes import EditableLane, LaneView
from msa_gui.ui.timeline.levels import LevelLabels, LevelsView
from msa_gui.ui.timeline.piece_lane import PieceLane
from msa_gui.ui.timeline.plots import EXPLANATION_ROW, ODDS_ROW, SOUND_VIEWS, TimelinePlots
from msa_gui.ui.timeline.rulers import TimeRuler
from msa_gui.ui.timeline.waveform import Waveform
from msa_gui.ui.words import main_lane_title

TITLE_WIDTH = 92
_SCROLL_STEPS = 100  # to a second
LEVELS_ROW, DIFFERENCES_ROW, CHORDS_ROW, SEAMS_ROW = "All levels", "Differences", "Chords", "Seams"
_LANE_NAMES: dict[Lane, str] = {
    PIECES: "Pieces", PHRASES: "Phrases", LEVEL: "Analysis", LAPLACIAN_LANE: "Laplacian",
    REFERENCE: "Reference", MATCHES: "Like this", PROPOSAL: "Proposed",
}  # fmt: skip
_MIN_LEVEL_PITCH = 4  # pixels


class Timeline(QWidget):
    """A grid of titled rows on the document's viewport. Empty lanes are hidden."""

    released = Signal()  # the waveform's height is no longer held

    def __init__(self, context: Context, *, figure: bool = False) -> None:
        super().__init__()
        self._context, self._document, self._figure = context, context.document, figure
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(4, 4, 8, 0)
        self._grid.setHorizontalSpacing(8)
        self._grid.setVerticalSpacing(0)
        self._grid.setColumnStretch(1, 1)

        self.waveform = Waveform(context, figure=figure)
        self.plots = plots = TimelinePlots(self, context, figure=figure)
        self.sound_button = QToolButton(
            self, autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup
        )
        self.sound_button.setVisible(not figure)
        self.sound_button.setFont(scaled_font(self.font(), 11))
        self.sound_button.setFixedHeight(18)
        self.sound_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.sound_button.setToolTip("Show the sound as a waveform, a spectrogram, chroma or the ear model")
        self.main_lane = EditableLane(context, None, 36, figure=figure)
        self._agreement, self.differences = context.agreement, DifferencesView(context, figure=figure)
        references = ReferenceLanes(context, figure=figure)
        self.reference_names = ReferenceNames(context, references)
        self.lanes: dict[Lane, LaneView] = {
            PIECES: PieceLane(context, 26, figure=figure),
            PHRASES: EditableLane(context, PHRASES, 24, figure=figure),
            LAPLACIAN_LANE: LaneView(context, LAPLACIAN_LANE, 30, figure=figure),
            **{lane: LaneView(context, lane, 26, figure=figure) for lane in (LEVEL, MATCHES, PROPOSAL)},
            REFERENCE: references,
        }
        # After a press on the sections: the pixels over its minimum that the waveform keeps until the mouse
        # leaves, so that no lane moves from under it.
        self.held_height: int | None = None
        self.main_lane.installEventFilter(self)
        self.levels = LevelsView(context, figure=figure)
        self._scroll = QScrollBar(Qt.Orientation.Horizontal)
        self._scroll.setFixedHeight(12)
        self._scroll.setVisible(False)
        policy = self._scroll.sizePolicy()
        policy.setRetainSizeWhenHidden(not figure)  # or zooming would make the rows jump
        self._scroll.setSizePolicy(policy)

        self._rows: dict[str, list[QWidget]] = {}  # titles and views
        self._hidden_rows: set[str] = set()
        self._room_for_levels: int | None = None  # pixels; None for all that they want
        self.bar_ruler, self._bar_title = BarRuler(context, figure=figure), self._title("Bar", quiet=True)
        self.main_title = self._title("")
        self._titles = {lane: self._title(name) for lane, name in _LANE_NAMES.items() if lane != REFERENCE}
        if not figure:
            self._titles[MATCHES].setText("Like this <a href='close' style='text-decoration: none'>✕</a>")
        self._titles[MATCHES].setToolTip("Passages like your selection. Click ✕ to close them.")
        self._titles[MATCHES].linkActivated.connect(self._close_matches)
        self.laplacian_title = self._titles[LAPLACIAN_LANE]
        self.laplacian_title.setFont(scaled_font(self.font(), 11))
        self.laplacian_title.setToolTip(
            "The sections that Laplacian clustering (McFee and Ellis, 2014) finds at the slider's level"
        )
        self.laplacian_title.linkActivated.connect(self._use_laplacian)
        self._titles[PHRASES].setToolTip("The phrases inside your sections")
        self._titles[PIECES].setToolTip("The pieces of this recording. Click one to zoom to it.")

        self._add_row(
            "Time", self._title("") if figure else self.sound_button, TimeRuler(context, figure=figure)
        )
        self._add_row(SOUND_VIEWS["waveform"], self._title(""), self.waveform)
        for name, picture in plots.pictures.items():
            self._add_row(SOUND_VIEWS[name], picture.title, picture)
        self._add_row(ODDS_ROW, plots.odds.title, plots.odds)
        self._add_row("Bar numbers", self._bar_title, self.bar_ruler)
        self._add_row(_LANE_NAMES[PIECES], self._titles[PIECES], self.lanes[PIECES])
        self._add_row("Sections", self.main_title, self.main_lane)
        self._add_row(_LANE_NAMES[PHRASES], self._titles[PHRASES], self.lanes[PHRASES])
        self.seams = SeamRow(context, figure=figure)
        self._add_row(SEAMS_ROW, self._title(SEAMS_ROW), self.seams)
        self.chords, self.chords_title = ChordLane(context, figure=figure), self._title(CHORDS_ROW)
        self.chords_title.linkActivated.connect(self.chords.zoom_to_read)
        self._add_row(CHORDS_ROW, self.chords_title, self.chords)
        for lane in (PROPOSAL, LEVEL, LAPLACIAN_LANE, MATCHES):
            self._add_row(_LANE_NAMES[lane], self._titles[lane], self.lanes[lane])
        self._add_row(_LANE_NAMES[REFERENCE], self.reference_names, references)
        self._add_row(DIFFERENCES_ROW, self._title(DIFFERENCES_ROW, quiet=True), self.differences)
        self._rows[DIFFERENCES_ROW][0].setToolTip(LEGEND)
        self._add_row(EXPLANATION_ROW, self._title("<b>This beat</b>"), plots.heading)
        for column in plots.columns.values():
            self._add_row(EXPLANATION_ROW, column.title, column)
        self._grid.setRowMinimumHeight(self._grid.rowCount(), 3)
        self._add_row(LEVELS_ROW, LevelLabels(self._document), self.levels)
        self._grid.addWidget(self._scroll, self._grid.rowCount(), 1)

        self._scroll.valueChanged.connect(self._scroll_to)
        self._document.viewport.changed.connect(self._update_scroll_bar)
        self._document.lanes.changed.connect(self._update_rows)
        self._document.beats_changed.connect(self._update_rows)
        self._agreement.changed.connect(self._show_rows)
        self._document.seams.changed.connect(self._show_rows)
        self._document.chords.changed.connect(self._update_rows)
        self._document.viewport.changed.connect(self._update_chords_title)
        context.plots_changed.connect(self._update_plots)
        context.tasks.changed.connect(self.main_lane.redraw)
        context.tasks.changed.connect(self.lanes[LAPLACIAN_LANE].redraw)
        self._update_plots()
        self._update_rows()

    def _title(self, text: str, *, quiet: bool = False) -> QLabel:
        label = quiet_label(text) if quiet else QLabel(text)
        label.setTextFormat(Qt.TextFormat.RichText)
        label.setFont(scaled_font(label.font(), 10 if quiet else 12))
        label.setAlignment(RIGHT)
        label.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Ignored)
        return label

    def _add_row(self, name: str, title: QWidget, view: QWidget) -> None:
        row = self._grid.rowCount()
        title.setFixedWidth(TITLE_WIDTH)
        view.setAccessibleName(view.accessibleName() or name)
        self._grid.addWidget(title, row, 0)
        self._grid.addWidget(view, row, 1)
        self._rows.setdefault(name, []).extend((title, view))

    def row_titles(self) -> list[str]:
        """The rows that have something to show, from the top."""
        empty = {name for lane, name in _LANE_NAMES.items() if not self._has_row(lane)}
        empty |= set() if self._agreement.shows_differences else {DIFFERENCES_ROW}
        empty |= {LEVELS_ROW} if self._document.lanes.blind else set()
        empty |= set() if self._document.chords.shown else {CHORDS_ROW}
        empty |= set() if self._document.seams.shown else {SEAMS_ROW}
        empty |= self.plots.unwanted_rows
        return [name for name in self._rows if name not in empty]

    def _has_row(self, lane: Lane) -> bool:
        lanes = self._document.lanes
        if lane == LAPLACIAN_LANE and not lanes.blind:  # also while it is computed, so that nothing jumps
            is_in_use = self._document.parameters.method == LAPLACIAN_LANE.method
            return not is_in_use and (not self._figure or bool(lanes.segments(lane)))
        return lane != lanes.main and bool(lanes.segments(lane))

    def show_only(self, names: Collection[str]) -> None:
        self._hidden_rows = self._rows.keys() - set(names)
        self._update_rows()

    def show_levels(self, shown: bool) -> None:
        self.show_only(self._rows.keys() - (set() if shown else {LEVELS_ROW}))

    def _update_rows(self) -> None:
        document = self._document
        badge = "" if self._figure else "<br><span style='font-size: 10px'>↗ for export</span>"
        self.main_title.setText(main_lane_title(document.lanes.main) + badge)
        self.main_title.setToolTip(
            "Your own sections, which Export writes. The slider and the method never change them."
            if document.lanes.main == MINE
            else "The sections at the slider's level, which Export writes. An edit makes them your own."
        )
        self._bar_title.setText("Bar" if has_bars(document.beats) else "")
        if analysis := document.analysis:
            method = METHODS[analysis.parameters["method"]].title
            self._titles[LEVEL].setToolTip(f"{method}, at the slider's level")
        level = f" m={document.lanes.level}" if analysis else ""
        self.laplacian_title.setText(f"Laplacian{level}{self._link('Use these')}")
        self._update_chords_title()
        self._show_rows()

    def _link(self, text: str) -> str:
        """For the second line of a title."""
        style = f"font-size: 10px; color: {self.palette().link().color().name()}"  # to follow the theme
        return "" if self._figure else f"<br><a href='link' style='{style}'>{text}</a>"

    def _update_chords_title(self) -> None:
        if self._document.chords.shown:
            is_small = self._document.viewport.span > 1.5 * self.chords.legible_span
            self.chords_title.setText(CHORDS_ROW + self._link("Zoom to read") * is_small)

    @property
    def _stretching(self) -> dict[QWidget, int]:
        """The rows that share the spare height, each with the pixels that it gets before the levels do."""
        rows: dict[QWidget, int] = {row: row.heights[1] for row in self.plots.shown}
        has_waveform = SOUND_VIEWS["waveform"] not in self.plots.unwanted_rows
        return rows | ({self.waveform: self.waveform.minimumHeight()} if has_waveform else {})

    def _update_plots(self) -> None:
        sound, stretching = self._context.plots.sound, self._stretching
        self.sound_button.setText(SOUND_VIEWS[sound])
        for row in range(self._grid.rowCount()):
            item = self._grid.itemAtPosition(row, 1)
            view = item.widget() if item else None
            self._grid.setRowStretch(row, stretching.get(view, 0) if view else 0)
        for picture in self.plots.pictures.values():
            picture.shows_loop = self.waveform not in stretching
        self._show_rows()

    def _show_rows(self) -> None:
        room, shown = self._room_for_levels, set(self.row_titles()) - self._hidden_rows
        least, most = self._level_heights()
        self.levels.setMinimumHeight(least)
        self.levels.setMaximumHeight(most if room is None else min(max(room, least), most))
        if room is not None and room < least:
            shown.discard(LEVELS_ROW)
        for name, row in self._rows.items():
            for widget in row:
                if widget.isHidden() == (name in shown):
                    widget.setVisible(name in shown)

    def _level_heights(self) -> tuple[int, int]:
        """The least and the most that the stack of levels takes, in pixels."""
        analysis = self._document.analysis
        count = len(analysis.hierarchy.levels) if analysis else self._document.parameters.max_level - 1
        pitches = (14, 14) if self._figure else (_MIN_LEVEL_PITCH, min(max(114 // count, 6), 11))
        return count * pitches[0] + 2, count * pitches[1] + 2

    def limit_levels(self, room: int) -> None:
        """The stack of levels gets thinner to fit `room` pixels, and is hidden if it cannot."""
        self._room_for_levels = room
        self._show_rows()
        self._grid.activate()  # now, or the splitter would go by the old minimum

    @property
    def levels_height(self) -> int:
        """Pixels that the stack of levels takes where there is room: none if it is folded away."""
        return 0 if LEVELS_ROW in self._hidden_rows else self._level_heights()[1]

    @property
    def least_height(self) -> int:
        """In pixels, without the levels: the waveform at its minimum, and each plot as high as it asks."""
        self._grid.invalidate()
        asked = sum(height - row.minimumHeight() for row, height in self._stretching.items())
        return self._grid.minimumSize().height() + asked - self.least_levels_height

    @property
    def least_levels_height(self) -> int:
        return 0 if self.levels.isHidden() else self.levels.minimumHeight()

    @property
    def extra_height(self) -> int:
        """Pixels taken by the optional lanes, less those of the levels if they are folded away."""
        optional = (view for lane, view in self.lanes.items() if lane != LAPLACIAN_LANE)
        lanes = sum(
            view.height()
            for view in (*optional, self.differences, self.chords, self.seams)
            if not view.isHidden()
        )
        return lanes + self.levels_height - self._level_heights()[1]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress:
            self.held_height = sum(row.height() - height for row, height in self._stretching.items())
        return False

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._update_rows()

    def leaveEvent(self, event: QEvent) -> None:
        if self.held_height is not None:
            self.held_height = None
            self.released.emit()

    def _use_laplacian(self) -> None:
        self._document.use_explored(LAPLACIAN_LANE.method)

    def _close_matches(self) -> None:
        self._document.lanes.show_matches(())

    def _update_scroll_bar(self) -> None:
        viewport = self._document.viewport
        with QSignalBlocker(self._scroll):
            self._scroll.setRange(0, round((viewport.duration - viewport.span) * _SCROLL_STEPS))
            self._scroll.setPageStep(round(viewport.span * _SCROLL_STEPS))
            self._scroll.setSingleStep(round(viewport.span * _SCROLL_STEPS / 10))
            self._scroll.setValue(round(viewport.start * _SCROLL_STEPS))
        self._scroll.setVisible(self._scroll.maximum() > 0 and not self._figure)

    def _scroll_to(self, value: int) -> None:
        self._document.viewport.show(value / _SCROLL_STEPS, self._document.viewport.span)
