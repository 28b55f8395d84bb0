"""Sending a chart to a printer."""

from PySide6.QtCore import QSizeF
from PySide6.QtGui import QPageSize
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from msa_gui.annotations.text.labels import safe_file_stem
from msa_gui.chart.content import Chart
from msa_gui.chart.pages import lay_out
from msa_gui.chart.surfaces import draw_pages
from msa_gui.errors import WriteError
from msa_gui.ui.panels.dialogs import temporary

_NARROWEST = 595  # points, as A4


def ask_printer(parent: QWidget, chart: Chart, paper: QPageSize) -> QPrinter | None:
    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(safe_file_stem(chart.title))  # Print to File makes a path of it
    printer.setPageSize(paper)
    with temporary(QPrintDialog(printer, parent)) as dialog:
        return printer if dialog.exec() else None


def print_chart(chart: Chart, printer: QPrinter) -> None:
    """Laid out for the paper that the printer was given, whichever way up. Raises WriteError."""
    printer.setFullPage(True)  # the chart has margins of its own
    size = QSizeF(printer.pageLayout().fullRectPoints().size())
    size *= max(_NARROWEST / size.width(), 1)  # small paper gets the same page, smaller
    pages, wanted = lay_out(chart, size.width(), size.height()), printer.pageRanges()
    chosen = [page.draw for n, page in enumerate(pages, 1) if wanted.isEmpty() or wanted.contains(n)]
    if not chosen:
        raise WriteError(f"Cannot print page {wanted.firstPage()}: the chart ends on page {len(pages)}.")
    if printer.pageOrder() == QPrinter.PageOrder.LastPageFirst:
        chosen.reverse()
    if not draw_pages(printer, chosen, size):
        where = printer.outputFileName() or printer.printerName()
        raise WriteError(f"Cannot print to {where}: it did not take the pages.")
