"""A chart as a file, or on a printer."""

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

PAPERS = {"a4": QPageSize(QPageSize.PageSizeId.A4), "letter": QPageSize(QPageSize.PageSizeId.Letter)}
_LETTER_LANDS = ("BZ", "CA", "CL", "CO", "CR", "GT", "MX", "NI", "PA", "PH", "PR", "SV", "US", "VE")
_POINTS_PER_INCH = 72
_PNG_DPI, _LEAST_DPI = 200, 90
_MOST_PIXELS = 32_767  # that Qt can paint down an image
_INCHES_PER_METRE = 39.3701


def start_without_display() -> None:
    """Qt gives no fonts without an application. Windows and macOS keep theirs from the offscreen one."""
    if QGuiApplication.instance() is None:
        os.environ.pop("QT_QPA_PLATFORMTHEME", None)  # GTK's would look for a display
        QGuiApplication(["msa", *(() if sys.platform in ("darwin", "win32") else ("-platform", "offscreen"))])


def usual_paper() -> str:
    """The locale's. Qt itself does not look at LC_PAPER."""
    setting = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_PAPER", "LANG"))), None)
    locale = QLocale(setting) if setting else QLocale.system()
    return "letter" if QLocale.territoryToCode(locale.territory()) in _LETTER_LANDS else "a4"


def pages_on(chart: Chart, paper: QPageSize, *, endless: bool = False) -> list[Page]:
    size = paper.sizePoints()
    return lay_out(chart, size.width(), size.height(), endless=endless)


def font_warning(pages: Sequence[Page]) -> str | None:
    missing = list(dict.fromkeys("".join(page.missing() for page in pages)))
    if not missing:
        return None
    shown = " ".join(missing[:8]) + " …" * (len(missing) > 8)
    return f"No installed font has {shown}, so the chart cannot show them. Install one, such as Noto."


def write_chart(chart: Chart, path: Path, paper: QPageSize) -> str | None:
    """By the ending of `path`. SVG and PNG have no pages, and are one sheet. Returns any warning."""
    ending = path.suffix.lower()
    pages = pages_on(chart, paper, endless=ending != ".pdf")
    size = QSizeF(pages[0].width, pages[0].height)
    if ending == ".pdf":
        content = surfaces.pdf([page.draw for page in pages], size, paper, chart.title)
    elif ending == ".svg":
        content = surfaces.svg(pages[0].draw, size, _POINTS_PER_INCH, chart.title)
    else:
        dpi = min(_PNG_DPI, int(_MOST_PIXELS / size.height() * _POINTS_PER_INCH))
        if dpi < _LEAST_DPI:
            cause = "the chart is too long for one image, so use .pdf or .svg"
            raise WriteError(f"Cannot write {path}: {cause}.")
        image = surfaces.picture(pages[0].draw, size, dpi / _POINTS_PER_INCH)
        image.convertTo(QImage.Format.Format_Grayscale8)
        image.setDotsPerMeterX(round(dpi * _INCHES_PER_METRE))
        image.setDotsPerMeterY(round(dpi * _INCHES_PER_METRE))
        content = surfaces.png(image)
    write_atomically(path, content)
    return font_warning(pages)
