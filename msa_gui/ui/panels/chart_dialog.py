"""The chart as it will print, with the few things about it that can be changed."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QPainter, QPaintEvent, QPalette, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QSpinBox,
    QWidget,
)

from msa_gui.annotations.chords.symbols import HIGHEST_FRET, NOTATIONS, ChordStyle
from msa_gui.annotations.chords.track import ChordTrack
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
_ADVICE = "Names and notes are those in the window: right-click a section there to change them."


@dataclass(frozen=True)
class ChartChoice:
    """What the dialog lets the user change."""

    tags: Tags
    phrases: bool
    paper: str
    chords: bool
    style: ChordStyle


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
    chords_wanted = Signal()  # at most once; `show_chords` or `do_without_chords` answers it

    def __init__(
        self, parent: QWidget, annotation: Annotation, last: ChartChoice, *, to_printer: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Chart")
        self._annotation, self._to_printer = annotation, to_printer
        self._style = last.style
        self._are_chords_wanted, self._chords_error = False, ""
        self._waiting_output: bool | None = None  # that was asked for before the chords were found
        self.title, self.artist = QLineEdit(last.tags.title), QLineEdit(last.tags.artist)
        self.artist.setPlaceholderText("Performer, composer or class")
        self.phrases = QCheckBox("Show p&hrases")
        self.phrases.setToolTip("Your own. If you have none, and without chords, those of the finest level.")
        self.phrases.setChecked(last.phrases)
        self.chords = QCheckBox("Show &chords")
        self.chords.setChecked(last.chords)
        self.notation = combo_box(NOTATIONS.values())
        self.notation.setCurrentText(NOTATIONS[last.style.notation])
        self.capo = QSpinBox(maximum=HIGHEST_FRET, value=last.style.capo, prefix="Fret ")
        self.capo.setSpecialValueText("None")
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
        for changed in (self.phrases.toggled, self.chords.toggled, self.capo.valueChanged):
            changed.connect(self._refresh)
        for box in (self.paper, self.notation):
            box.currentIndexChanged.connect(self._refresh)

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()
        super().showEvent(event)

    @property
    def choice(self) -> ChartChoice:
        tags = Tags(self.title.text(), self.artist.text())
        notation = list(NOTATIONS)[self.notation.currentIndex()]
        style = replace(self._style, notation=notation, capo=self.capo.value())
        return ChartChoice(
            tags, self.phrases.isChecked(), self.paper.currentData(), self.chords.isChecked(), style
        )

    @property
    def chart(self) -> Chart:
        choice = self.choice
        chords = self._annotation.chords if choice.chords else None
        annotation = replace(self._annotation, chords=chords, chord_style=choice.style)
        return chart_of(annotation, choice.tags, phrases=choice.phrases)

    @property
    def is_waiting_for_chords(self) -> bool:
        return self.chords.isChecked() and self._annotation.chords is None

    def show_chords(self, chords: ChordTrack) -> None:
        self._annotation = replace(self._annotation, chords=chords)
        self._refresh()

    def do_without_chords(self, error: str) -> None:
        self._chords_error, self._waiting_output = error, None
        self.show_chords(ChordTrack())

    def _request_output(self, to_printer: bool) -> None:
        self._waiting_output = to_printer if self.is_waiting_for_chords else None
        if not self.is_waiting_for_chords:
            self.output_requested.emit(to_printer)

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
        form.addRow("", self.chords)
        form.addRow("&Notation", self.notation)
        form.addRow("Cap&o", self.capo)
        self._form = form
        buttons = QHBoxLayout()
        side = stacked(form, self.remark, 0, buttons, margins=(6, 0, 0, 0), spacing=-1)
        side.setFixedWidth(_SIDE_WIDTH)
        row = QHBoxLayout(self)
        row.addWidget(scroll, 1)
        row.addWidget(side)
        for text, to_printer in (("&Print…", True), ("&Save as PDF…", False)):
            buttons.addWidget(button := QPushButton(text))
            button.clicked.connect(lambda _=False, to_printer=to_printer: self._request_output(to_printer))
            button.setDefault(to_printer == self._to_printer)
        buttons.addWidget(cancel := QPushButton("Cancel"))
        cancel.clicked.connect(self.reject)
        height = min(round(0.9 * self.screen().availableGeometry().height()), 940)
        self.resize(round(height / 2**0.5) + _SIDE_WIDTH + 45, height)
        self.title.setFocus()

    def _refresh(self) -> None:
        if self.is_waiting_for_chords and not self._are_chords_wanted:
            self._are_chords_wanted = True
            self.chords_wanted.emit()
        chart = self.chart
        has_chords = any(each.has_chords for each in chart.pieces)
        for field in (self.notation, self.capo):
            field.setEnabled(has_chords)
            self._form.labelForField(field).setEnabled(has_chords)
        pages = pages_on(chart, PAPERS[self.choice.paper])
        self.preview.show_pages(pages)
        remarks = (
            f"\n{plural(len(pages), 'page')}",
            self._chords_remark(has_chords),
            _ADVICE,
            font_warning(pages),
        )
        self.remark.setText("\n\n".join(filter(None, remarks)))
        if self._waiting_output is not None:
            self._request_output(self._waiting_output)

    def _chords_remark(self, has_chords: bool) -> str:
        if has_chords:
            return "The chords follow the pitch at which the song is played. Correct them in the window."
        if self.is_waiting_for_chords:
            return "Finding the chords…"
        return (self._chords_error or "No chords were found in this music.") * self.chords.isChecked()
