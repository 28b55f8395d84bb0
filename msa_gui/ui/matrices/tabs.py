"""The Affinities and Step by step tabs, with their shared controls."""

from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QStackedWidget, QTabBar, QVBoxLayout, QWidget

from msa_gui.annotations.words import display_name
from msa_gui.document.exploration import describe
from msa_gui.document.matrices import EXTRA_MATRICES, MATRIX_METHODS
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES, METHODS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import (
    FoldButton,
    HintLabel,
    JumpSlider,
    combo_box,
    fill_layout,
    push_button,
    quiet_label,
)
from msa_gui.ui.matrices.cards import CARD_TITLES, Card
from msa_gui.ui.matrices.grid import GAP, MIN_HEIGHT, CardGrid
from msa_gui.ui.matrices.plots import after_importing_pyqtgraph
from msa_gui.ui.timeline.rulers import RowRuler

if TYPE_CHECKING:
    from msa_gui.ui.steps.view import StepsView

FEATURE_SETS = [each for count in (1, 2, 3) for each in combinations(FEATURES, count)]
_MEANINGS = {"mfcc": "timbre", "chroma": "harmony", "atm": "rhythm"}
_EXTRA_TIPS = {
    "fused": "Also show why the default method chose its sections",
    "low-rank": "Also show the low-rank matrix, which takes a few seconds more",
}
_HINT = "Bright means alike. Click to hear a pair."


def feature_title(features: tuple[str, ...]) -> str:
    title = " + ".join(FEATURES[each] for each in features)
    return {1: f"{title} ({_MEANINGS[features[0]]})", len(FEATURES): "All three"}.get(len(features), title)


class MatrixTabs(QWidget):
    """The grid of cards or the steps of one method, under the choice of feature and contrast."""

    layout_changed = Signal()  # another tab is open, or a card was enlarged or shrunk
    figure_requested = Signal(str)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document, self._exploration = (
            context,
            context.document,
            context.document.exploration,
        )
        self.grid = CardGrid(context)
        self.steps: StepsView | None = None  # built when its tab first opens
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setAccessibleName("Views of the matrices")
        self.tabs.setTabToolTip(
            self.tabs.addTab("Affinities"), "Four ways to compare every moment with every other"
        )
        self.tabs.setTabToolTip(
            self.tabs.addTab("Step by step"), "See and hear why a method cuts where it does"
        )
        self._pages, loading = QStackedWidget(), quiet_label("Loading…")
        loading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages.addWidget(self.grid)
        self._pages.addWidget(loading)

        self.readout = HintLabel(_HINT)
        self.use = push_button(
            "Use these", lambda: self._document.use_explored(self._document.parameters.method)
        )
        self.method = combo_box(
            (each.title for each in METHODS.values()), "Whose steps are shown", name="Steps of"
        )
        self.method.setCurrentText(METHODS["laplacian"].title)
        self.method.currentIndexChanged.connect(self._refresh)
        tip = "What the matrices listen to: tone colour, chords, or how the sound pulses"
        self.features = combo_box(map(feature_title, FEATURE_SETS), tip, name="Feature")
        self.features.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.features.setMinimumContentsLength(11)
        self.features.view().setMinimumWidth(self.features.view().sizeHintForColumn(0) + 24)
        self.features.currentIndexChanged.connect(
            lambda row: self._exploration.show_features(FEATURE_SETS[row])
        )
        self._features_label = quiet_label("Feature")
        self.extras = {name: QCheckBox(CARD_TITLES[name]) for name in EXTRA_MATRICES}
        for name, box in self.extras.items():
            box.setToolTip(_EXTRA_TIPS[name])
            box.toggled.connect(partial(self._exploration.show_extra_matrix, name))
        tip = "To the left shows faint likenesses, to the right only the strongest"
        self.contrast = JumpSlider("Contrast", -10, 10, tip)
        self.contrast.setFixedWidth(70)
        self.contrast.valueChanged.connect(lambda value: context.set_contrast(value / 10))

        self.fold = FoldButton("the matrices")
        for clicked in (self.tabs, self.method, self.features, *self.extras.values()):
            clicked.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        left = (self.fold, self.tabs, self.method, (self.readout, 1), self.use)
        right = (
            self._features_label,
            self.features,
            *self.extras.values(),
            quiet_label("Contrast"),
            self.contrast,
        )
        header = fill_layout(QHBoxLayout(), *left, *right, margins=(4, 0, 8, 0), spacing=8)
        fill_layout(QVBoxLayout(self), header, (self._pages, 1), spacing=2)
        self.tabs.currentChanged.connect(self._show_tab)
        self.grid.enlarged_changed.connect(self.layout_changed)
        self.grid.figure_requested.connect(self.figure_requested)
        self.grid.steps_requested.connect(self.show_steps)
        self._document.settings_changed.connect(self._refresh)
        self._refresh()

    @property
    def shows_steps(self) -> bool:
        return self.tabs.currentIndex() == 1

    @property
    def is_enlarged(self) -> bool:
        return self.grid.enlarged is not None and not self.shows_steps

    def height_for(self, width: int) -> int:
        """The height at which the four default matrices, side by side, fill that width."""
        return self.height_around((width - RowRuler.WIDTH) // len(MATRIX_METHODS) - GAP)

    def height_around(self, side: int) -> int:
        """The height at which a row of matrices are `side` pixels square."""
        return self.minimumSizeHint().height() - MIN_HEIGHT + side + Card.EXTRA_HEIGHT + 2

    def show_steps(self, method: str) -> None:
        self.method.setCurrentIndex(list(METHODS).index(method))
        self.tabs.setCurrentIndex(1)

    def _show_tab(self, index: int) -> None:
        self._pages.setCurrentIndex(index)
        self._refresh()
        self.layout_changed.emit()
        if self.shows_steps and not self.steps:
            after_importing_pyqtgraph(self._context.tasks, self._build_steps)

    def _build_steps(self) -> None:
        from msa_gui.ui.steps.view import StepsView

        if not self.steps:
            self.steps = StepsView(self._context, list(METHODS)[self.method.currentIndex()])
            self.steps.figure_requested.connect(self.figure_requested)
            self._pages.insertWidget(1, self.steps)
            self._pages.setCurrentIndex(self.tabs.currentIndex())

    def _refresh(self) -> None:
        exploration, method = self._exploration, list(METHODS)[self.method.currentIndex()]
        with QSignalBlocker(self.features):
            self.features.setCurrentIndex(FEATURE_SETS.index(exploration.features))
        for name, box in self.extras.items():
            with QSignalBlocker(box):
                box.setChecked(name in exploration.extra_matrices)
            box.setVisible(not self.shows_steps)
        self.method.setVisible(self.shows_steps)
        for control in (self._features_label, self.features):
            control.setVisible(not self.shows_steps or method in AFFINITY_METHODS)
        self._describe()
        if self.steps:
            self.steps.show_method(method)
        hidden_cards = set(EXTRA_MATRICES) - exploration.extra_matrices
        if hidden_cards != self.grid.hidden_cards:
            self.grid.hidden_cards = hidden_cards
            self.grid.arrange()

    def _describe(self) -> None:
        """On the Affinities tab it also says where the sections in use have other settings than the cards."""
        parameters, piece = self._document.parameters, self._document.shown_piece
        differences = {} if self.shows_steps else self._exploration.differences(parameters.method, parameters)
        text = "" if self.shows_steps else "Bright means alike." if piece else _HINT
        if differences:
            text = f"The sections do not use {describe(differences)}."
        elif self._exploration.trial and not self.shows_steps:
            text = f"Trying {describe(self._exploration.trial)}."
        self.readout.setText(f"{display_name(piece)}. {text}" if piece else text)
        self.readout.setToolTip(text)
        self.use.setVisible(bool(differences))
        self.use.setToolTip(f"{text} Click to analyse the song as the matrices show it.")
