"""Reading a PDF with Poppler, which has nothing to do with the Qt that wrote it."""

import shutil
import subprocess
import unicodedata
from dataclasses import dataclass
from xml.etree import ElementTree

import pytest

needs_poppler = pytest.mark.skipif(
    not shutil.which("pdftotext"), reason="Poppler's pdftotext is not installed"
)


@dataclass
class PdfPage:
    size: tuple[int, int]
    boxes: list[tuple[float, float, float, float]]  # of each word: left, top, right, bottom
    text: str  # in the order of drawing, with single spaces


def read_pdf(path):
    def run(option):
        return subprocess.run(
            ["pdftotext", option, path, "-"], capture_output=True, check=True
        ).stdout.decode()

    pages = ElementTree.fromstring(run("-bbox")).iterfind(".//{*}page")
    return [
        PdfPage(
            (round(float(page.get("width"))), round(float(page.get("height")))),
            [tuple(float(word.get(key)) for key in ("xMin", "yMin", "xMax", "yMax")) for word in page],
            " ".join(unicodedata.normalize("NFC", text).split()),
        )
        for page, text in zip(pages, run("-raw").split("\f"), strict=False)
    ]
