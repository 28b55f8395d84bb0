"""How the slider's level, and the user's own sections, score against the reference."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QWidget

from msa_gui.annotations.text.labels import one_line
from msa_gui.document.document import Document
from msa_gui.document.editing.references import without
from msa_gui.scoring.scores import HeadlineScores, best_level, export_scores, level_scores
from msa_gui.ui.controls import IconButton, fill_layout, plain_label, push_button, quiet_label, shrinkable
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

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._scored: tuple[object, object] = (None, None)
        self._scores: dict[int, HeadlineScores] = {}
        self._best_level = 0
        self._own_scored: tuple[object, object] = (None, None)
        self._title = shrinkable(QLabel("<b>Match to the reference</b>"))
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
        grid.addWidget(self._title, 0, 0, 1, 2)
        remove = IconButton("close", "Remove the reference", self._remove)
        grid.addWidget(remove, 0, 2, Qt.AlignmentFlag.AlignRight)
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
        self.hide()
        document.lanes.changed.connect(self._refresh)

    def _remove(self) -> None:
        work = self._document.work
        self._document.commit("Remove reference", without(work, work.chosen_reference))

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
