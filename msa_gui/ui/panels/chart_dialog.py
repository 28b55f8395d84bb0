"""The chart as it will print, with the few things about it that can be changed."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QWidget,
)

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.words import plural
from msa_gui.audio.tags import Tags
from msa_gui.chart.content import Chart, chart_of
from msa_gui.chart.output import PAPERS, font_warning, pages_on
from msa_gui.chart.pages import Page
from msa_gui.ui.controls import combo_box, quiet_label, stacked

_GAP = 10  # pixels around a page
_SIDE_WIDTH = 290
_TYPING_PAUSE = 150  # milliseconds


@dataclass(frozen=True)
class ChartChoice:
    """What the dialog lets the user change."""

    tags: Tags
    phrases: bool
    paper: str

    def chart(self, annotation: Annotation) -> Chart:
        return chart_of(annotation, self.tags, phrases=self.phrases)


class _Pages(QWidget):
    """One below the other, as wide as there is room for."""

    def __init__(self) -> None:
        super().__init__()
        self.pages: list[Page] = []

    def show_pages(self, pages: list[Page]) -> None:
        self.pages = pages
        self._fit()
        self.update()

    def _place(self, index: int) -> QRectF:
        width = self.width() - 2 * _GAP
        height = width * self.pages[0].height / self.pages[0].width
        return QRectF(_GAP, _GAP + index * (height + _GAP), width, height)

    def _fit(self) -> None:
        self.setMinimumHeight(round(self._place(len(self.pages)).top()) if self.pages else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for index, page in enumerate(self.pages):
                if (place := self._place(index)).intersects(event.rect()):
                    painter.resetTransform()
                    painter.fillRect(place, Qt.GlobalColor.white)
                    painter.translate(place.topLeft())
                    painter.scale(place.width() / page.width, place.width() / page.width)
                    page.draw(painter)


class ChartDialog(QDialog):
    """It stays open under the print or file dialog. Whoever delivers the chart accepts it."""

    output_requested = Signal(bool)  # whether to a printer, else to a file

    def __init__(
        self, parent: QWidget, annotation: Annotation, last: ChartChoice, *, to_printer: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Chart")
        self._annotation, self._to_printer = annotation, to_printer
        self.title, self.artist = QLineEdit(last.tags.title), QLineEdit(last.tags.artist)
        self.artist.setPlaceholderText("Performer, composer or class")
        self.phrases = QCheckBox("Show p&hrases")
        self.phrases.setToolTip("Your own, or if you have none, those of the finest level.")
        self.phrases.setChecked(last.phrases)
        self.paper = combo_box()
        for name in PAPERS:
            self.paper.addItem(name.capitalize(), name)
        self.paper.setCurrentIndex(self.paper.findData(last.paper))
        self.preview, self.remark = _Pages(), quiet_label()
        self.remark.setWordWrap(True)
        self._arrange()

        pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE)
        pause.timeout.connect(self._refresh)
        for changed in (self.title.textChanged, self.artist.textChanged):
            changed.connect(lambda _: pause.start())
        for changed in (self.phrases.toggled, self.paper.currentIndexChanged):
            changed.connect(self._refresh)
        self._refresh()

    @property
    def choice(self) -> ChartChoice:
        tags = Tags(self.title.text(), self.artist.text())
        return ChartChoice(tags, self.phrases.isChecked(), self.paper.currentData())

    def _arrange(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(self.preview)
        scroll.setBackgroundRole(QPalette.ColorRole.Mid)
        scroll.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or the width oscillates
        form = QFormLayout()
        form.addRow("&Title", self.title)
        form.addRow("&Artist", self.artist)
        form.addRow("Pap&er", self.paper)
        form.addRow("", self.phrases)
        buttons = QHBoxLayout()
        side = stacked(form, self.remark, 0, buttons, margins=(6, 0, 0, 0), spacing=-1)
        side.setFixedWidth(_SIDE_WIDTH)
        row = QHBoxLayout(self)
        row.addWidget(scroll, 1)
        row.addWidget(side)
        for text, to_printer in (("&Print…", True), ("&Save as PDF…", False)):
            buttons.addWidget(button := QPushButton(text))
            button.clicked.connect(
                lambda _=False, to_printer=to_printer: self.output_requested.emit(to_printer)
            )
            button.setDefault(to_printer == self._to_printer)
        buttons.addWidget(cancel := QPushButton("Cancel"))
        cancel.clicked.connect(self.reject)
        height = min(round(0.9 * self.screen().availableGeometry().height()), 940)
        self.resize(round(height / 2**0.5) + _SIDE_WIDTH + 45, height)
        self.title.setFocus()

    def _refresh(self) -> None:
        pages = pages_on(self.choice.chart(self._annotation), PAPERS[self.choice.paper])
        self.preview.show_pages(pages)
        advice = "Names and notes are those in the window: right-click a section there to change them."
        remarks = (f"\n{plural(len(pages), 'page')}", advice, font_warning(pages))
        self.remark.setText("\n\n".join(filter(None, remarks)))
