"""Writing a chart as PDF, SVG or PNG."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLocale, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPageSize

from msa_gui.chart import surfaces
from msa_gui.chart.content import Chart
from msa_gui.chart.pages import Page, lay_out
from msa_gui.errors import WriteError
from msa_gui.files.atomic import write_atomically
from msa_gui.files.replacing import copy_remark, write_keeping_copy

PAPERS = {"a4": QPageSize(QPageSize.PageSizeId.A4), "letter": QPageSize(QPageSize.PageSizeId.Letter)}
_LETTER_TERRITORIES = ("BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE")
_POINTS_PER_INCH = 72
_PNG_DPI, _MIN_DPI = 200, 90
_MAX_PIXELS = 32_767  # the tallest image that QPainter can paint on
_INCHES_PER_METRE = 39.3701


def start_without_display() -> None:
    """Qt needs an application for fonts. The offscreen platform has none on Windows and macOS."""
    if QGuiApplication.instance() is None:
        os.environ.pop("QT_QPA_PLATFORMTHEME", None)  # GTK's would look for a display
        QGuiApplication(["msa", *(() if sys.platform in ("darwin", "win32") else ("-platform", "offscreen"))])


def default_paper() -> str:
    """A key of PAPERS, chosen by the locale. Qt itself does not look at LC_PAPER."""
    setting = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_PAPER", "LANG"))), None)
    locale = QLocale(setting) if setting else QLocale.system()
    return "letter" if QLocale.territoryToCode(locale.territory()) in _LETTER_TERRITORIES else "a4"


def pages_on(chart: Chart, paper: QPageSize, *, continuous: bool = False) -> list[Page]:
    size = paper.sizePoints()
    return lay_out(chart, size.width(), size.height(), continuous=continuous)


def font_warning(pages: Sequence[Page]) -> str | None:
    missing_glyphs = list(dict.fromkeys("".join(page.missing_glyphs() for page in pages)))
    if not missing_glyphs:
        return None
    shown = " ".join(missing_glyphs[:8]) + " …" * (len(missing_glyphs) > 8)
    return f"No installed font has {shown}, so the chart cannot show them. Install one, such as Noto."


def write_chart(chart: Chart, path: Path, paper: QPageSize, *, asked: bool = False) -> str | None:
    """By the ending of `path`. SVG and PNG have no pages, and are one sheet. Returns any warning.

    Somebody else's file of that name is kept as a copy, unless the user was `asked`.
    """
    ending = path.suffix.lower()
    pages = pages_on(chart, paper, continuous=ending != ".pdf")
    size = QSizeF(pages[0].width, pages[0].height)
    if ending == ".pdf":
        content = surfaces.pdf([page.draw for page in pages], size, paper, chart.title)
    elif ending == ".svg":
        content = surfaces.svg(pages[0].draw, size, _POINTS_PER_INCH, chart.title)
    else:
        dpi = min(_PNG_DPI, int(_MAX_PIXELS / size.height() * _POINTS_PER_INCH))
        if dpi < _MIN_DPI:
            cause = "the chart is too long for one image, so use .pdf or .svg"
            raise WriteError(f"Cannot write {path}: {cause}.")
        image = surfaces.picture(pages[0].draw, size, dpi / _POINTS_PER_INCH)
        image.convertTo(QImage.Format.Format_Grayscale8)
        image.setDotsPerMeterX(round(dpi * _INCHES_PER_METRE))
        image.setDotsPerMeterY(round(dpi * _INCHES_PER_METRE))
        content = surfaces.png(image)
    copy = write_keeping_copy(path, lambda: write_atomically(path, content), asked=asked)
    return " ".join(filter(None, [font_warning(pages), copy_remark(path, copy)])) or None
