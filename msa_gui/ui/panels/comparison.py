"""How the slider's level, and the user's own sections, score against the chosen reference."""

from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QSizePolicy, QWidget

from msa_gui.annotations.text.labels import one_line
from msa_gui.scoring.scores import HeadlineScores, best_level, export_scores, level_scores
from msa_gui.ui.annotators.menu import choose_reference, remove_reference
from msa_gui.ui.context import Context
from msa_gui.ui.controls import IconButton, combo_box, fill_layout, plain_label, push_button, quiet_label
from msa_gui.ui.words import as_html


class Measure(NamedTuple):
    """A score's names, and its tooltip."""

    name: str
    short_name: str
    meaning: str


MEASURES = (
    Measure(
        "Boundary F, within 0.5 s", "F 0.5 s",
        "The hit-rate F-measure: boundaries within half a second, leaving out the song's start and end.",
    ),
    Measure(
        "Boundary F, within 3 s", "F 3 s",
        "The hit-rate F-measure: boundaries within three seconds, leaving out the song's start and end.",
    ),
    Measure(
        "Grouping, pairwise F", "Pairwise F",
        "The pairwise F-measure: whether moments that share a type in the reference share one here.",
    ),
)  # fmt: skip
BEST_FIT = "the level with the highest mean of the three F-measures"


class Comparison(QWidget):
    """The scores under the section table. Hidden without a reference."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._document = document = context.document
        self._agreement = context.agreement
        self._scored: tuple[object, object] = (None, None)
        self._scores: dict[int, HeadlineScores] = {}
        self._best_level = 0
        self._own_scored: tuple[object, object] = (None, None)
        self._title = QLabel()
        self.chosen = combo_box(
            tooltip="The reference that the analysis and your sections are scored against"
        )
        self.chosen.setAccessibleName("Reference")
        self.chosen.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.chosen.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.chosen.activated.connect(partial(choose_reference, document))
        self.annotators = push_button("Compare annotators", tooltip="Show or hide how far each two agree")
        self._level_heading, self._own_heading = quiet_label(), quiet_label("Mine")
        self.own_figures = [plain_label() for _ in MEASURES]
        self.figures = [plain_label() for _ in MEASURES]
        tip = f"Click to show {BEST_FIT}."
        self.best = push_button("", lambda: document.lanes.set_level(self._best_level), tip)
        self.all_methods = push_button("All methods", tooltip="Show or hide a table of every method's scores")
        grid = QGridLayout(self)
        grid.setContentsMargins(2, 2, 2, 2)
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(12)
        grid.setColumnStretch(0, 1)
        remove = IconButton("close", "Remove this reference", self._remove)
        heading = fill_layout(QHBoxLayout(), self._title, (self.chosen, 1), 0, remove, spacing=4)
        grid.addLayout(heading, 0, 0, 1, 3)
        grid.addWidget(quiet_label("1 is perfect"), 1, 0)
        for row, measure in enumerate(MEASURES, 2):
            label = quiet_label(measure.name)
            label.setToolTip(measure.meaning)
            grid.addWidget(label, row, 0)
        columns = ([self._own_heading, *self.own_figures], [self._level_heading, *self.figures])
        for column, labels in enumerate(columns, 1):
            for row, label in enumerate(labels, 1):
                grid.addWidget(label, row, column, Qt.AlignmentFlag.AlignRight)
        grid.addLayout(fill_layout(QHBoxLayout(), (self.best, 1), self.all_methods, spacing=4), 5, 0, 1, 3)
        grid.addWidget(self.annotators, 6, 0, 1, 3)
        self.hide()
        document.work_changed.connect(self._list_references)
        document.lanes.changed.connect(self._refresh)

    def _remove(self) -> None:
        remove_reference(self._document, self._document.work.chosen_reference)

    def _list_references(self) -> None:
        work = self._document.work
        has_several = len(work.references) > 1
        self._title.setText("<b>Match to</b>" if has_several else "<b>Match to the reference</b>")
        self.chosen.clear()
        self.chosen.addItems([one_line(name) for name in self._agreement.names[: len(work.references)]])
        self.chosen.setCurrentIndex(work.chosen_reference)
        for widget in (self.chosen, self.annotators):
            widget.setVisible(has_several)

    def _refresh(self) -> None:
        work, analysis = self._document.work, self._document.analysis
        self.setVisible(bool(work.reference and analysis))
        if not (work.reference and analysis):
            return
        if self._scored[0] is not work.reference or self._scored[1] is not analysis.hierarchy:
            self._scored = (work.reference, analysis.hierarchy)
            self._scores = level_scores(work.reference, analysis.hierarchy)
            self._best_level = best_level(self._scores, analysis.hierarchy.suggested)
        self._level_heading.setText(f"m = {self._document.lanes.level}")
        self._level_heading.setToolTip("The analysis by the Method beside the slider, at the slider's level")
        self._title.setToolTip(as_html(one_line(work.reference_title)))
        for label, value in zip(self.figures, self._scores[self._document.lanes.level], strict=True):
            label.setText(f"{value:.2f}")
        self.best.setText(f"Best fit by mean F: m = {self._best_level}")
        self.best.setEnabled(self._best_level != self._document.lanes.level)
        self._update_own_scores()

    def _update_own_scores(self) -> None:
        reference, own = self._document.work.reference, self._document.work.annotation
        for label in (self._own_heading, *self.own_figures):
            label.setVisible(bool(own))
        if reference and own and self._own_scored != (reference, own):
            self._own_scored = (reference, own)
            for label, value in zip(self.own_figures, export_scores(reference, own), strict=True):
                label.setText(f"{value:.2f}")
