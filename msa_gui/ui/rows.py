"""The timeline over the matrices, and how they share the height."""

from PySide6.QtCore import QByteArray, QDataStream, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QWidget

from msa_gui.ui.context import Context
from msa_gui.ui.controls import FoldButton, HintLabel, fill_layout, push_button, quiet_label, stacked
from msa_gui.ui.matrices.tabs import MatrixTabs
from msa_gui.ui.panels.banners import Banners
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.theme import TabUnderline
from msa_gui.ui.timeline.granularity import GranularityBar
from msa_gui.ui.timeline.timeline import Timeline

_WAVEFORM_SPARE = 24  # pixels above its minimum height that the waveform keeps, however wide the window
_MIN_MATRIX_SIDE = 202  # pixels; the tabs' header may take one or two more than its minimum
_PANEL_HEIGHT, _LAPTOP_HEIGHT = 250, 768
_FOLDED_HEIGHT = 104  # room for a banner and two new lanes, so that they move nothing
_LEGACY_DEFAULT_SHARE = 340 / 630


def _legacy_share(preferences: Preferences) -> float:
    """The timeline's share in the splitter state that earlier releases saved; 0 if it was never dragged."""
    stream = QDataStream(preferences.get("layout/rows", QByteArray()))
    _marker, _version, _count, top, bottom = (stream.readInt32() for _ in range(5))
    share = top / (top + bottom) if top > 0 and bottom > 0 else 0.0
    return 0.0 if abs(share - _LEGACY_DEFAULT_SHARE) < 0.01 else share


class RowSplitter(QSplitter):
    """Until the user drags the handle, the matrices are as high as their width lets them be.

    Where height is short the waveform gives way first, then the stack of levels, and the matrices last.
    Where several references leave them too little, the matrices fold away until the user asks for them.
    """

    def __init__(self, context: Context) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self.timeline, self.granularity = Timeline(context), GranularityBar(context)
        self.matrices = MatrixTabs(context)
        TabUnderline(self.matrices.tabs)
        self.unfold = FoldButton("the matrices", "Matrices")
        self.unfold.set_folded(True)
        self._folded_bar = stacked(self.unfold, (QWidget(), 1))
        self._folded_bar.hide()
        self.unfold_crowded = FoldButton("the matrices", "Matrices")
        self.unfold_crowded.set_folded(True)
        self.unfold_crowded.clicked.connect(lambda: self.show_matrices(True))
        reason = HintLabel("Folded away to make room for the lanes. Click the arrow to show them smaller.")
        self._crowded_bar = stacked(fill_layout(QHBoxLayout(), self.unfold_crowded, (reason, 1)), 1)
        self._crowded_bar.hide()
        self._document = context.document
        self._crowded = self._wanted_anyway = self._blind = False
        self.reveal = push_button("Show them", tooltip="Leave blind mode")
        text = quiet_label("Blind mode hides the analysis and the references.")
        self._blind_bar = stacked(
            fill_layout(QHBoxLayout(), 1, text, self.reveal, 1, margins=(0, 8, 0, 0), spacing=8), 1
        )
        self._blind_bar.hide()
        self._panel: QWidget | None = None
        self._unwanted_rows = self.timeline.plots.unwanted_rows
        self._folded = False
        self._share = 0.0  # of the height, that the user has given the timeline without its extra lanes
        self._base_height = 0  # its height now, without them
        self._extra_height = 0  # of the optional lanes
        self._window_size = self.size()
        self._top = stacked((self.timeline, 1), self.granularity)
        self._bottom = stacked((self.matrices, 1), self._folded_bar, self._crowded_bar, self._blind_bar)
        self.addWidget(self._top)
        self.addWidget(self._bottom)
        self.setChildrenCollapsible(False)
        self.splitterMoved.connect(self._on_splitter_moved)
        self.matrices.layout_changed.connect(self._arrange)
        context.document.lanes.changed.connect(self._fit_lanes)
        context.agreement.changed.connect(self._fit_lanes)
        context.document.chords.changed.connect(self._fit_lanes)
        context.document.seams.changed.connect(self._fit_lanes)
        context.document.song_changed.connect(self._forget_wish)
        context.plots_changed.connect(self._fit_plots)
        self.timeline.released.connect(self._keep_top)

    def _on_splitter_moved(self) -> None:
        top, bottom = self.sizes()
        self._base_height = top - self._extra_height
        if self.timeline.isVisible() and self.matrices.isVisible() and not self._shows_steps:
            self._share = self._base_height / (top + bottom)
        self._fit_levels(top)

    @property
    def _shows_steps(self) -> bool:
        return self.matrices.shows_steps and not self.matrices.isHidden()

    @property
    def _least_top(self) -> int:
        return self.timeline.least_height + self.granularity.sizeHint().height()

    @property
    def _least_bottom(self) -> int:
        return min(self.matrices.height_around(_MIN_MATRIX_SIDE), self.matrices.height_for(self.width()))

    @property
    def _is_crowded(self) -> bool:
        """In a window lower than a small laptop's, the matrices may shrink by as much before they fold."""
        if self._wanted_anyway or not self.isVisible():
            return False
        window, banners = self.window(), self.window().findChild(Banners)
        room = self.height() + (banners.height() if banners and banners.isVisible() else 0)
        allowance = max(_LAPTOP_HEIGHT - window.height(), 0) * (len(self._document.work.references) < 2)
        fits = self._least_top + self.handleWidth() + self._least_bottom <= room + allowance
        return not (fits or self.matrices.shows_steps or self.matrices.is_enlarged)

    def _forget_wish(self) -> None:
        self._wanted_anyway = False

    def _set_top(self, height: int) -> None:
        """It leaves the matrices their room, less what the user has dragged away or the waveform holds."""
        total, held = self.height() - self.handleWidth(), self.timeline.held_height
        if self._shows_steps or self.timeline.isHidden():
            height = 1
        elif not self.matrices.isHidden():
            height = min(height, max(total - self._least_bottom, round(total * self._share)))
            if held is not None:
                height = max(height, self._least_top + held + self.timeline.least_levels_height)
        self._fit_levels(height - (held or 0))
        if layout := self._top.layout():
            layout.invalidate()
            layout.activate()
        self.setSizes([max(height, 1), max(total - height, 1)])

    def _fit_levels(self, top: int) -> None:
        timeline, fold = self.timeline, self.granularity.fold
        timeline.limit_levels(0 if self._shows_steps else top - self._least_top)
        fold.set_folded(timeline.levels.isHidden())
        fold.setEnabled(not (timeline.levels.isHidden() and timeline.levels_height))
        if not fold.isEnabled():
            fold.setToolTip("There is no room for the levels. Fold the matrices away to see them.")

    def _divide_height(self) -> None:
        total, extra = self.height() - self.handleWidth(), self.timeline.extra_height
        if self._share:
            top = max(round(total * self._share) + extra, self._least_top if self.timeline.plots.shown else 0)
        else:
            wanted = self._least_top + self.timeline.levels_height + _WAVEFORM_SPARE
            top = max(total - self.matrices.height_for(self.width()), wanted)
        if self._panel:
            top = min(top, total - _PANEL_HEIGHT)
        elif self._folded or self._crowded or self._blind:
            top = total - _FOLDED_HEIGHT
        self._extra_height, self._base_height = extra, top - extra
        self.timeline.held_height = None
        self._set_top(top)

    def _fit_lanes(self) -> None:
        """A new lane takes its room from below, so that those above stay under the mouse."""
        if self._document.lanes.blind != self._blind:
            self._arrange()
        elif (extra := self.timeline.extra_height) != self._extra_height and self.timeline.isVisible():
            self._extra_height = extra
            (self._keep_top if self._crowded == self._is_crowded else self._arrange)()

    def _fit_plots(self) -> None:
        if (rows := self.timeline.plots.unwanted_rows) != self._unwanted_rows:
            self._unwanted_rows = rows
            self._arrange()

    def _keep_top(self) -> None:
        self._set_top(self._base_height + self._extra_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A banner, which shrinks this and not the window, also takes its room from below."""
        super().resizeEvent(event)
        is_banner = self.window().size() == self._window_size and event.oldSize().width() == self.width()
        if self._crowded != self._is_crowded:
            self._arrange()
        elif is_banner and self.timeline.isVisible():
            self._keep_top()
        else:
            self._divide_height()
        self._window_size = self.window().size()

    def _arrange(self) -> None:
        """An enlarged matrix takes the timeline's place; the slider stays."""
        self._crowded, self._blind = self._is_crowded, self._document.lanes.blind
        has_room = self._panel is None and not self._blind
        is_wanted = has_room and not self._folded
        self.granularity.setVisible(not self._blind)
        self._blind_bar.setVisible(self._blind)
        shown = is_wanted and not self._crowded
        self._crowded_bar.setVisible(is_wanted and self._crowded)
        self.matrices.setVisible(shown)
        self._folded_bar.setVisible(has_room and self._folded)
        self.timeline.setVisible(not (shown and self.matrices.is_enlarged))
        self._divide_height()

    def show_matrices(self, shown: bool) -> None:
        self._folded, self._wanted_anyway = not shown, shown and self._crowded
        self._arrange()

    def show_levels(self, shown: bool) -> None:
        self.timeline.show_levels(shown)
        self._arrange()

    def replace_matrices(self, panel: QWidget | None) -> None:
        """Show `panel` in place of the matrices. None brings them back."""
        if self._panel:
            self._panel.hide()
        self._panel = panel
        if panel and (layout := self._bottom.layout()):
            layout.addWidget(panel)
            panel.show()
        self._arrange()

    def save_layout(self, preferences: Preferences) -> None:
        if self._share:
            preferences.set("layout/thousandths", round(self._share * 1000))

    def restore(self, preferences: Preferences) -> None:
        self._share = preferences.get("layout/thousandths", 0) / 1000 or _legacy_share(preferences)
