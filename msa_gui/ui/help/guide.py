"""The guide: a first page with the keys, and then the manual."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImage,
    QKeySequence,
    QShortcut,
    QTextBlock,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextFrameFormat,
    QTextTable,
    QTextTableCellFormat,
)
from PySide6.QtWidgets import QDialog, QHBoxLayout, QLineEdit, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from msa_gui.ui.controls import IconButton, fill_layout
from msa_gui.ui.help.pages import anchor_of, pages
from msa_gui.ui.theme import DATA

_FIRST_PAGE = DATA / "guide.html"
_PICTURE_WIDTH = 720  # pixels


class PageView(QTextBrowser):
    """Shows Markdown with the spacing, colours and anchors that Qt's reader leaves out."""

    def __init__(self, first_page: str) -> None:
        super().__init__(openLinks=False)
        self._first_page = first_page
        self.path = _FIRST_PAGE  # `source()` still names the page before while this one loads
        self.setAccessibleName("Page")
        self.document().setDocumentMargin(16)
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(self._finish_page)

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.setSource(self.source().resolved(link))
        else:
            QDesktopServices.openUrl(link)

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        path = Path(QUrl.fromLocalFile(self.path).resolved(QUrl(name)).toLocalFile())
        if kind == QTextDocument.ResourceType.ImageResource.value:  # Qt's own scaling drops thin lines
            picture, ratio = QImage(str(path)), self.devicePixelRatioF()
            width = min(picture.width(), _PICTURE_WIDTH)
            picture = picture.scaledToWidth(round(width * ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
            return picture
        self.path = path
        return self._first_page if path == _FIRST_PAGE else super().loadResource(kind, name)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._style()

    def _blocks(self) -> Iterator[QTextBlock]:
        return map(self.document().findBlockByNumber, range(self.document().blockCount()))

    def _finish_page(self, source: QUrl) -> None:
        self._style()
        if anchor := source.fragment():
            self.scrollToAnchor(anchor)

    def _style(self) -> None:
        if self.path.suffix != ".md":
            return
        edit = QTextCursor(self.document())
        edit.beginEditBlock()  # one new layout, not one for each change
        for block in self._blocks():
            self._style_block(block)
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._style_table(frame)
        edit.endEditBlock()

    def _style_table(self, table: QTextTable) -> None:
        layout, rule = table.format(), QTextTableCellFormat()
        layout.setBorder(0)
        layout.setBorderCollapse(True)
        layout.setCellPadding(4)
        layout.setBottomMargin(8)
        table.setFormat(layout)
        rule.setBottomBorder(1)
        rule.setBottomBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
        rule.setBottomBorderBrush(self.palette().mid())
        for row, column in product(range(table.rows()), range(table.columns())):
            table.cellAt(row, column).setFormat(rule)

    def _style_block(self, block: QTextBlock) -> None:
        def merge(start: int, length: int, style: QTextCharFormat) -> None:
            cursor = QTextCursor(block)
            cursor.setPosition(block.position() + start)
            cursor.setPosition(block.position() + start + length, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(style)

        layout = block.blockFormat()
        if layout.headingLevel():
            layout.setTopMargin(20 if block.position() else 0)
            layout.setBottomMargin(8)
            target = QTextCharFormat()
            target.setAnchor(True)
            target.setAnchorNames([anchor_of(block.text())])
            merge(0, 1, target)
        elif layout.hasProperty(QTextFormat.Property.BlockCodeFence):
            layout.setNonBreakableLines(False)
            layout.setLeftMargin(12)
            small = QTextCharFormat()
            small.setProperty(QTextFormat.Property.FontSizeAdjustment, -1)
            merge(0, block.length() - 1, small)
        QTextCursor(block).setBlockFormat(layout)
        link = QTextCharFormat()
        link.setForeground(self.palette().link())
        for run in block.textFormats():
            if run.format.anchorHref():
                merge(run.start, run.length, link)


class GuideWindow(QDialog):
    """The list of pages beside the page. `keys` is HTML for the end of the first."""

    def __init__(self, parent: QWidget, keys: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Guide")
        self.resize(1020, 660)
        titles = {_FIRST_PAGE: "In a minute, and the keys", **pages()}
        self._paths = list(titles)
        self.view = PageView(_FIRST_PAGE.read_text(encoding="utf-8") + keys)
        self.contents = QListWidget()
        self.contents.setAccessibleName("Pages")
        self.contents.setFixedWidth(220)
        self.contents.setSpacing(1)
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.contents.addItems(list(titles.values()))
        self.contents.currentRowChanged.connect(self._show_row)
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setAccessibleName("Search")
        self.search.setToolTip("Lists the pages that have these words. Enter goes to the next place.")
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.search.setFocus)
        self.back = IconButton("back", "Back", self.view.backward)
        self.back.setEnabled(False)
        self.view.backwardAvailable.connect(self.back.setEnabled)
        self.view.sourceChanged.connect(self._mark_row)
        side = fill_layout(QVBoxLayout(), fill_layout(QHBoxLayout(), self.back, self.search), self.contents)
        fill_layout(QHBoxLayout(self), side, (self.view, 1), margins=(8, 8, 8, 8), spacing=8)
        self.show_page(_FIRST_PAGE)
        self.view.setFocus()

    def show_page(self, path: Path) -> None:
        self.view.setSource(QUrl.fromLocalFile(path))

    def _show_row(self, row: int) -> None:
        if row >= 0 and self._paths[row] != self.view.path:
            self.show_page(self._paths[row])
            self.view.find(self.search.text())

    def _mark_row(self) -> None:
        self.contents.setCurrentRow(
            self._paths.index(self.view.path) if self.view.path in self._paths else -1
        )

    def _filter(self, words: str) -> None:
        for row, path in enumerate(self._paths):
            text = " ".join(path.read_text(encoding="utf-8").casefold().split())
            self.contents.setRowHidden(row, words.casefold() not in text)

    def _find_next(self) -> None:
        """On this page, or else on the next that is listed."""
        if self.view.find(self.search.text()):
            return
        listed = [row for row in range(len(self._paths)) if not self.contents.isRowHidden(row)]
        if listed:
            self.show_page(
                self._paths[next((n for n in listed if n > self.contents.currentRow()), listed[0])]
            )
            self.view.moveCursor(QTextCursor.MoveOperation.Start)
            self.view.find(self.search.text())
