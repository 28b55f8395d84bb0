"""What explains this beat? Its column of Z along the timeline, in a row for each method."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QMouseEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QWidget

from msa_gui.affinity.pictures import column_at
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.document.explanation import EXPLANATION, Explanation
from msa_gui.document.exploration import describe
from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import HintLabel, IconButton, fill_layout, push_button
from msa_gui.ui.timeline.base import scaled_font
from msa_gui.ui.timeline.plot_row import PlotRow

if TYPE_CHECKING:
    from msa_gui.ui.timeline.plot_scene import PlotScene

_REACH = 5  # pixels on each side of a click, in which the highest peak is heard
_LEAD_IN, _NEIGHBOURS = 2, 2  # beats
_EXPLAINED = QColor("#e69f00")


class ColumnRow(PlotRow):
    """One method's weights. Click a peak to hear its beat; double-click to have that one explained."""

    result, shows_loop = EXPLANATION, False
    heights = (30, 44)

    def __init__(self, context: Context, method: str, *, figure: bool) -> None:
        super().__init__(context, METHODS[method].title, figure=figure)
        self._method = method
        self.setMouseTracking(False)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setStatusTip("Click a peak to hear that beat, or double-click to see what explains it.")
        self.title.setToolTip(
            "Each beat's weight, and how many beats have any. Below zero, it is taken away."
        )

    def plot(self, scene: "PlotScene") -> bool:
        if not (found := self.document.results.get(EXPLANATION)):
            return False
        column, palette = found.columns[self._method], self.palette()
        others = np.delete(column, found.beat)
        # The beat's own neighbours always weigh most, and may run off the top so that the repeats show.
        far = column[np.abs(np.arange(len(column)) - found.beat) > _NEIGHBOURS]
        high = max(float(np.abs(far).max(initial=0)), float(np.abs(others).max(initial=0)) / 4) or 1.0
        self.begin(scene, float(others.min(initial=0)) - 0.08 * high, 1.25 * high)
        scene.add_curve(found.edges[[0, -1]], np.zeros(2), palette.mid().color(), None)
        scene.add_span(found.edges[found.beat], found.edges[found.beat + 1], _EXPLAINED)
        scene.add_bars(found.edges, column, palette.highlight().color())
        middles = (found.edges[:-1] + found.edges[1:]) / 2
        scene.add_markers(
            [(middles[each], 1.12 * high) for each in found.strongest()], palette.text().color()
        )
        scene.label_axis([(0, "0"), (high, f"{high:.2g}" if high >= 0.01 else f"{high:.1g}")])
        self.title.detail = plural(int(np.count_nonzero(others)), "beat")
        return True

    def _peak_near(self, event: QMouseEvent) -> tuple[Explanation, int] | None:
        found, x = self.document.results.get(EXPLANATION), event.position().x()
        left, middle, right = (self.time_at(x + each) for each in (-_REACH, 0, _REACH))
        is_left = event.button() == Qt.MouseButton.LeftButton
        if not (found and is_left and found.edges[0] <= right and left <= found.edges[-1]):
            return None
        first, last = column_at(found.edges, left), column_at(found.edges, right)
        near = np.abs(found.columns[self._method][first : last + 1])
        return found, first + int(near.argmax()) if near.any() else column_at(found.edges, middle)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if peak := self._peak_near(event):
            found, beat = peak
            self.context.transport.play_passages([found.passage(beat, _LEAD_IN)])

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if peak := self._peak_near(event):
            found, beat = peak
            self.context.beat_clicked.emit(float(found.edges[beat]))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        """A drag selects nothing here."""


class ExplanationHeading(QWidget):
    """The sentence over the rows, with buttons to hear them and to close them."""

    def __init__(self, context: Context, *, figure: bool) -> None:
        super().__init__()
        self._context, self._figure = context, figure
        self.sentence = HintLabel("")
        self.sentence.setFont(scaled_font(self.font(), 11))
        tip = "Play a few beats from this one, and then from each of its strongest explainers (▼)"
        self.hear = push_button("Hear them", self._play, tip)
        self.hear.setFont(self.sentence.font())
        self.exact = QCheckBox("Solve fully")
        self.exact.setFont(self.sentence.font())
        self.exact.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.exact.setToolTip(
            "<p>The elastic net and l1 stop early, as in the paper, which leaves them smooth and alike. "
            "Solved to the minimum, they choose few beats. The matrices and sections do not change.</p>"
        )
        self.exact.toggled.connect(lambda on: context.show_plots(is_exact=on))
        self.close_button = IconButton("close", "Close", lambda: context.show_plots(explanation=False))
        buttons = () if figure else (self.exact, self.hear, self.close_button)
        for button in buttons:
            button.setFixedHeight(20)
        fill_layout(QHBoxLayout(self), (self.sentence, 1), *buttons, spacing=4)
        self.setFixedHeight(22)
        context.document.results.changed.connect(self._refresh)
        context.document.settings_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self, *_: object) -> None:
        found, text = self._context.document.results.get(EXPLANATION), ""
        if found:
            time, features = (
                clock_text(float(found.edges[found.beat]), 1),
                describe({"features": found.features}),
            )
            text = f"The beat at {time} (orange) as a mix of other beats: its column of Z on {features}"
            text += ", averaged" * (len(found.features) > 1) + ", solved fully" * found.is_exact + "."
            text += "" if self._figure else " Click the waveform for another."
        self.sentence.setText(text)
        self.sentence.setToolTip(text)
        self.hear.setEnabled(bool(found))

    def _play(self) -> None:
        if found := self._context.document.results.get(EXPLANATION):
            self._context.transport.play_passages(
                [found.passage(each) for each in (found.beat, *found.strongest())]
            )
