"""The Affinities and Laplacian tabs, with their shared controls."""

import math
from collections.abc import Iterable
from functools import partial
from itertools import combinations

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from msa_gui.annotations.words import display_name
from msa_gui.document.matrices import EXTRA_MATRICES, MATRIX_METHODS
from msa_gui.pipeline.methods import FEATURES
from msa_gui.ui.context import Context
from msa_gui.ui.controls import (
    FoldButton,
    HintLabel,
    JumpSlider,
    combo_box,
    fill_layout,
    popup_menu,
    quiet_label,
)
from msa_gui.ui.matrices.cards import AFFINITY_CARDS, LAPLACIAN_CARDS, Card
from msa_gui.ui.matrices.plots import after_importing_pyqtgraph
from msa_gui.ui.timeline.rulers import RowRuler

FEATURE_SETS = [each for count in (1, 2, 3) for each in combinations(FEATURES, count)]
_MEANINGS = {"mfcc": "timbre", "chroma": "harmony", "atm": "rhythm"}
_EXTRA_TIPS = {
    "fused": "Also show why the default method chose its sections",
    "low-rank": "Also show the low-rank matrix, which takes a few seconds more",
}
_GAP = 10
_MIN_HEIGHT = 130
_HINT = "Bright means alike. Click to hear a pair."


def feature_title(features: tuple[str, ...]) -> str:
    title = " + ".join(FEATURES[each] for each in features)
    return f"{title} ({_MEANINGS[features[0]]})" if len(features) == 1 else title


class CardGrid(QWidget):
    """Lays cards out in whichever grid makes their squares largest."""

    figure_requested = Signal(str)
    enlarged_changed = Signal()

    def __init__(self, context: Context, names: Iterable[str]) -> None:
        super().__init__()
        self._tasks = context.tasks
        self.cards = {name: Card(context, name) for name in names}
        self.hidden_cards: set[str] = set()
        self.enlarged: str | None = None
        self.setMinimumHeight(_MIN_HEIGHT)
        for card in self.cards.values():
            card.setParent(self)
            card.enlarge_toggled.connect(self.toggle_enlarged)

    def toggle_enlarged(self, name: str) -> None:
        self.enlarged = None if self.enlarged == name else name
        self.enlarged_changed.emit()
        self.arrange()
        if self.enlarged:  # until then the small plot stands in, drawn large
            after_importing_pyqtgraph(self._tasks, self._build_large_plot)

    def _build_large_plot(self) -> None:
        if self.enlarged:
            self.cards[self.enlarged].build_large_plot()
            self.arrange()

    def arrange(self) -> None:
        if self.enlarged in self.hidden_cards:
            self.toggle_enlarged(self.enlarged)
            return
        shown = [
            card
            for name, card in self.cards.items()
            if name not in self.hidden_cards and self.enlarged in (None, name)
        ]
        if self.enlarged and shown[0].large_plot:
            shown[0].arrange_large(self.size())
            shown[0].move((self.width() - shown[0].width()) // 2, 0)
        else:
            self._arrange_small(shown)
        for card in self.cards.values():
            card.enlarge.set_icon(*(("close", "Show all") if self.enlarged else ("enlarge", "Enlarge")))
            card.setVisible(card in shown)

    def _arrange_small(self, shown: list[Card]) -> None:
        extra = shown[0].extra_height

        def side(columns: int) -> int:
            rows = math.ceil(len(shown) / columns)
            return min((self.width() - RowRuler.WIDTH) // columns - _GAP, self.height() // rows - extra - 2)

        columns = max(range(len(shown), 0, -1), key=side)
        size = max(side(columns), 40)
        spare = self.width() - RowRuler.WIDTH - columns * (size + _GAP)
        gap = _GAP + min(spare // columns, 24)
        left = (self.width() - RowRuler.WIDTH - columns * (size + gap) + gap - _GAP) // 2
        for index, card in enumerate(shown):
            row, column = divmod(index, columns)
            card.arrange(size, row_ruler=column == 0)
            card.move(left + (column and RowRuler.WIDTH + column * (size + gap)), row * (size + extra + 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        for name, card in self.cards.items():
            if card.isVisible() and card.geometry().contains(event.pos()):
                menu = popup_menu(self)
                menu.addAction("Show all" if self.enlarged else "Enlarge", card.enlarge.click)
                menu.addAction("Save as a figure…", partial(self.figure_requested.emit, name))
                menu.popup(event.globalPos())


class MatrixTabs(QWidget):
    """A grid of cards for each tab, under the choice of feature and contrast."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document = document = context.document
        self.grids = [CardGrid(context, AFFINITY_CARDS), CardGrid(context, LAPLACIAN_CARDS)]
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setTabToolTip(
            self.tabs.addTab("Affinities"), "Four ways to compare every moment with every other"
        )
        self.tabs.setTabToolTip(self.tabs.addTab("Laplacian"), "The steps from repeats to levels of sections")
        self._pages = QStackedWidget()
        self.readout = HintLabel(_HINT)
        for grid in self.grids:
            self._pages.addWidget(grid)
            for card in grid.cards.values():
                card.described.connect(self._describe)

        tip = "What the matrices listen to: tone colour, chords, or how the sound pulses"
        self.features = combo_box(map(feature_title, FEATURE_SETS), tip)
        self.features.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.features.setMinimumContentsLength(11)
        self.features.view().setMinimumWidth(self.features.view().sizeHintForColumn(0) + 24)
        self.features.currentIndexChanged.connect(lambda index: document.show_features(FEATURE_SETS[index]))
        self.extras = {name: QCheckBox(AFFINITY_CARDS[name].title) for name in EXTRA_MATRICES}
        for name, box in self.extras.items():
            box.setToolTip(_EXTRA_TIPS[name])
            box.toggled.connect(partial(document.show_extra_matrix, name))
        tip = "To the left shows faint likenesses, to the right only the strongest"
        self.contrast = JumpSlider("Contrast", -10, 10, tip)
        self.contrast.setFixedWidth(70)
        self.contrast.valueChanged.connect(lambda value: context.set_contrast(value / 10))
        self._affinity_controls = (quiet_label("Feature"), self.features, *self.extras.values())

        self.fold = FoldButton("the matrices")
        for clicked in (self.tabs, self.features, *self.extras.values()):
            clicked.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        controls = [*self._affinity_controls, quiet_label("Contrast"), self.contrast]
        header = fill_layout(
            QHBoxLayout(), self.fold, self.tabs, (self.readout, 1), *controls, margins=(4, 0, 8, 0), spacing=8
        )
        fill_layout(QVBoxLayout(self), header, (self._pages, 1), spacing=2)
        self.tabs.currentChanged.connect(self._show_tab)
        document.settings_changed.connect(self._refresh)
        self._refresh()

    @property
    def grid(self) -> CardGrid:
        return self.grids[self.tabs.currentIndex()]

    def height_for(self, width: int) -> int:
        """The height at which the four default matrices, side by side, fill that width."""
        side = (width - RowRuler.WIDTH) // len(MATRIX_METHODS) - _GAP
        header = self.minimumSizeHint().height() - _MIN_HEIGHT
        return header + side + self.grids[0].cards["sdm"].extra_height + 2

    def _describe(self, text: str = "") -> None:
        piece = self._document.shown_piece
        self.readout.setText(text or (f"{display_name(piece)}. Bright means alike." if piece else _HINT))

    def _show_tab(self, index: int) -> None:
        self._pages.setCurrentIndex(index)
        if index:  # computed only once the tab is opened
            self._document.show_extra_matrix("laplacian", True)
        for control in self._affinity_controls:
            control.setVisible(index == 0)
        self.grid.enlarged_changed.emit()

    def _refresh(self) -> None:
        with QSignalBlocker(self.features):
            self.features.setCurrentIndex(FEATURE_SETS.index(self._document.features))
        for name, box in self.extras.items():
            with QSignalBlocker(box):
                box.setChecked(name in self._document.extra_matrices)
        self._describe()
        hidden_cards = set(EXTRA_MATRICES) - self._document.extra_matrices
        if hidden_cards != self.grids[0].hidden_cards:
            self.grids[0].hidden_cards = hidden_cards
            self.grids[0].arrange()
