"""The Help menu: the guide, the licences and the bug report."""

import re
from importlib import metadata
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QKeySequence, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from msa_gui.ui.error_handler import log_path
from msa_gui.ui.help.guide import GuideWindow
from msa_gui.ui.help.licences import inner_libraries, licence_text
from msa_gui.ui.help.pages import anchor_of, pages
from msa_gui.ui.theme import palette_of
from tests.ui.driver import button

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture
def guide(empty_app):
    empty_app.act("guide")
    return empty_app.window.findChild(GuideWindow)


def test_every_link_of_the_manual_leads_somewhere():
    assert set(ROOT.glob("docs/*.md")) < set(pages())
    broken = []
    for page in [ROOT / "README.md", *pages()]:
        for name, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)#?([\w-]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            text = target.read_text("utf-8") if anchor and target.is_file() else ""
            if not target.is_file() or anchor not in ("", *map(anchor_of, re.findall(r"(?m)^#+ (.*)", text))):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_a_link_opens_its_heading_and_back_returns(empty_app, guide):
    view = guide.view
    assert "Ctrl+O" in view.toPlainText().replace("⌘", "Ctrl+")
    empty_app.act("changes")
    assert empty_app.window.findChildren(GuideWindow) == [guide]
    view.anchorClicked.emit(QUrl("docs/guide.md#a-tour-of-the-methods"))
    assert guide.contents.currentItem().text() == "Using the window"
    heading = view.document().find("A tour of the methods", 0, QTextDocument.FindFlag.FindCaseSensitively)
    assert abs(view.cursorRect(heading).top()) < 40
    picture = view.document().resource(QTextDocument.ResourceType.ImageResource, "../resources/steps.png")
    assert picture.width() > 100
    guide.back.click()
    assert guide.contents.currentItem().text() == "What's new"


def test_every_key_is_listed_under_its_menu(empty_app, guide):
    lines = [each.strip() for each in guide.view.toPlainText().splitlines() if each.strip()]
    for action in empty_app.window.commands.actions.values():
        assert action.shortcut().toString(QKeySequence.SequenceFormat.NativeText) in ("", *lines)
    assert lines[lines.index("File > Export") + 2] == "Sections"


def test_links_follow_the_theme(guide):
    guide.show_page(ROOT / "docs" / "guide.md")
    for theme in ("dark", "light"):
        guide.setPalette(palette_of(theme))
        link = guide.view.document().find("glossary").charFormat()
        assert link.anchorHref() and link.foreground().color() == palette_of(theme).link().color()


def test_search_lists_the_pages_with_the_words_and_goes_there(guide):
    guide.search.setText("self-similarity MATRIX")
    listed = [guide.contents.item(n) for n in range(guide.contents.count())]
    titles = [each.text() for each in listed if not each.isHidden()]
    assert "Glossary" in titles and "Installing" not in titles
    QTest.keyClick(guide.search, Qt.Key.Key_Return)
    assert guide.isVisible()
    assert guide.view.textCursor().selectedText().lower() == "self-similarity matrix"


def test_about_has_the_licences_of_packages_and_of_what_they_hold(empty_app):
    texts = {}

    def read(dialog):
        for row in range(dialog.components.count()):
            dialog.components.setCurrentRow(row)
            texts[dialog.components.currentItem().text().strip()] = dialog.text.toPlainText()
        button("Close")(dialog)

    empty_app.act("about", read)
    assert "NumPy Developers" in texts[f"numpy {np.__version__}"]
    assert "GNU GENERAL PUBLIC LICENSE" in texts["x264 and x265"]
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in texts["Qt"]
    assert f"cffi {metadata.version('cffi')}" in texts  # which only our libraries need
    assert all(texts.values()) and not any(name.startswith("pytest") for name in texts)


def test_every_inner_library_has_its_texts():
    for package, libraries in inner_libraries().items():
        assert package == "python" or metadata.version(package)
        assert all(len(licence_text(name)) > 500 for each in libraries for name in each["terms"])


def test_a_report_has_the_versions_and_the_log_without_the_home_folder(empty_app, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "ada")
    log_path().write_text(f"ValueError: <b>{tmp_path / 'ada' / 'song.mp3'}\n", "utf-8")
    QApplication.clipboard().setText("before")
    empty_app.act("report", button("Cancel"))
    assert QApplication.clipboard().text() == "before"
    empty_app.act("report", button("Copy"))
    report = QApplication.clipboard().text()
    assert f"numpy {np.__version__}" in report
    assert report.endswith(f"ValueError: <b>{Path('~', 'song.mp3')}")
