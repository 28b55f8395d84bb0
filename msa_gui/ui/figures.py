"""Saving the timeline, a matrix or a step as a PNG, SVG or PDF figure."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, QSize, QSizeF, Qt
from PySide6.QtGui import QPageSize, QPainter
from PySide6.QtWidgets import QApplication, QWidget

from msa_gui.annotations.words import display_name
from msa_gui.chart import surfaces
from msa_gui.document.exploration import describe, parameters_shown
from msa_gui.files.atomic import write_atomically
from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import plain_label, shrinkable, stacked
from msa_gui.ui.matrices.cards import Card
from msa_gui.ui.theme import palette_of
from msa_gui.ui.timeline.timeline import Timeline

TIMELINE, STEP = "timeline", "step"
_PNG_SCALE = 2


def _caption(context: Context, name: str, rows: Sequence[str]) -> str:
    """It names the features and parameters, except in a figure of chosen lanes, which is for an audience."""
    document = context.document
    title, method, step = document.tags.title, name, ""
    if name == TIMELINE:
        return title if rows else f"{title} \u2013 {document.parameters.method} method"
    if document.shown_piece:
        title += f", {display_name(document.shown_piece)}"
    if name == STEP and context.step:
        method, step = context.step.method, f": {context.step.step.title}"
    shown = parameters_shown(method, document.exploration.features, document.matrix_parameters)
    return f"{title} \u2013 {METHODS[method].title}{step}" + f" ({describe(shown)})" * bool(shown)


def _figure(context: Context, name: str, rows: Sequence[str], title: str) -> QWidget:
    body, caption = _body(context, name, rows), shrinkable(plain_label(title))
    body.setFixedSize(body.size())
    caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
    return stacked(caption, body, margins=(4, 6, 4, 6), spacing=2)


def _body(context: Context, name: str, rows: Sequence[str]) -> QWidget:
    if name == TIMELINE:
        timeline = Timeline(context, figure=True)
        if rows:
            timeline.show_only(rows)
        timeline.resize(1200, timeline.minimumSizeHint().height() + 70 * (not timeline.waveform.isHidden()))
        return timeline
    if name == STEP and context.step:
        from msa_gui.ui.steps.canvas import StepCanvas

        canvas = StepCanvas(context, figure=True)
        canvas.show_step(context.step)
        canvas.resize(canvas.figure_size())
        return canvas
    card = Card(context, name, figure=True)
    card.build_large_plot()
    card.arrange_large(QSize(790, 790))
    return card


def timeline_rows(context: Context) -> list[str]:
    """The titles of the rows that a figure of the timeline can hold now."""
    timeline = Timeline(context, figure=True)
    timeline.deleteLater()
    return list(timeline.row_titles())


def save_figure(context: Context, name: str, path: Path, rows: Sequence[str] = ()) -> None:
    """Draw `name`, TIMELINE, STEP or a card's, as it is zoomed now, on white. The suffix gives the format."""
    title = _caption(context, name, rows)
    figure = _figure(context, name, rows, title)
    palette = palette_of("light")
    palette.setBrush(palette.ColorRole.Window, palette.base())
    figure.setPalette(palette)
    figure.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    figure.show()
    QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # pyqtgraph lays out its axes by events
    size, per_inch = QSizeF(figure.size()), figure.logicalDpiX()

    def draw(painter: QPainter) -> None:
        figure.render(painter, QPoint())

    try:
        if path.suffix.lower() == ".pdf":
            paper = QPageSize(size / per_inch, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
            content = surfaces.pdf([draw], size, paper, title)
        elif path.suffix.lower() == ".svg":
            content = surfaces.svg(draw, size, per_inch, title)
        else:
            content = surfaces.png(surfaces.picture(draw, size, _PNG_SCALE))
    finally:
        figure.hide()
        figure.deleteLater()
    write_atomically(path, content)
