import threading

import pytest
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QDialog

from tests.pdf_reader import needs_poppler, read_pdf
from tests.ui.driver import PATIENCE, button, file

pytestmark = needs_poppler


def to_file(path, change=lambda printer: None):
    """Answers the print dialog as Print to File would."""

    def answer(dialog):
        assert isinstance(dialog, QPrintDialog)
        dialog.printer().setOutputFileName(str(path))
        change(dialog.printer())
        QDialog.accept(dialog)

    return answer


def test_the_chart_shows_my_work_and_is_saved_or_printed_as_previewed(app, tmp_path):
    def fill_in(dialog):
        assert dialog.title.text() == "demo" and "1 page" in dialog.remark.text()
        dialog.chords.click()
        before = dialog.preview.grab().toImage()
        dialog.title.selectAll()
        QTest.keyClicks(dialog.title, "Lesson <1>")
        dialog.paper.setCurrentText("Letter")
        assert dialog.preview.grab().toImage() != before
        [default] = [each for each in dialog.findChildren(QAbstractButton) if each.property("default")]
        default.click()

    app.window.context.editor.rename(app.sections[1], "Verse 1", whole_type=False)
    app.press("Ctrl+Shift+P", fill_in, file(tmp_path / "saved"))
    app.press("Ctrl+P", button("Print…"), to_file(tmp_path / "printed.pdf"))
    (saved,), (printed,) = read_pdf(tmp_path / "saved.pdf"), read_pdf(tmp_path / "printed.pdf")
    assert (
        saved.text.startswith("Lesson <1> 120 BPM") and "Verse 1 1st of 2 8 bars bars 5\u201312" in saved.text
    )
    assert (printed.text, printed.size) == (saved.text, (612, 792))
    assert printed.boxes[-1] == pytest.approx(saved.boxes[-1], abs=1)


def test_the_chart_follows_the_windows_chords_and_waits_for_them(app, tmp_path, monkeypatch):
    found, get = threading.Event(), app.document.results.runner.get

    def slowly(stage, *more):
        assert stage.name != "corrected chords" or found.wait(PATIENCE)
        return get(stage, *more)

    def save_at_once(dialog):
        assert (dialog.notation.currentText(), dialog.capo.value()) == ("Roman numerals", 3)
        assert "Finding the chords" in dialog.remark.text()
        button("Save as PDF…")(dialog)
        found.set()

    def in_letters(dialog):
        dialog.notation.setCurrentText("Letters")
        dialog.capo.setValue(5)
        button("Save as PDF…")(dialog)

    monkeypatch.setattr(app.document.results.runner, "get", slowly)
    app.document.chords.write_as("roman", 3)
    app.act("print", save_at_once, file(tmp_path / "roman.pdf"))
    app.act("print", in_letters, file(tmp_path / "letters.pdf"))
    roman, letters = (read_pdf(tmp_path / name)[0].text for name in ("roman.pdf", "letters.pdf"))
    assert "C major (capo 3, A shapes)" in roman and " vi " in roman and "As 1st time" in roman
    assert "(capo 5, G shapes)" in letters and " Em " in letters


def test_printing_uses_the_printers_settings_and_says_when_it_fails(app, tmp_path):
    def pages(first, last):
        def change(printer):
            printer.setPageOrientation(printer.pageLayout().Orientation.Landscape)
            printer.setPrintRange(QPrinter.PrintRange.PageRange)
            printer.setFromTo(first, last)

        return to_file(tmp_path / "out.pdf", change)

    app.act("print", button("Print…"), pages(1, 3))
    (page,) = read_pdf(tmp_path / "out.pdf")
    assert page.size[0] > page.size[1] > max(box[3] for box in page.boxes) and "Outro" in page.text
    app.act("print", button("Print…"), pages(2, 3))
    assert "the chart ends on page 1" in app.banner("write")
    app.act("print", button("Print…"), to_file(tmp_path / "gone" / "out.pdf"))
    assert "Cannot print to" in app.banner("write")


@pytest.mark.parametrize("first", ["Print…", "Save as PDF…"])
def test_cancelling_the_next_dialog_leaves_the_preview_open(app, tmp_path, first):
    previews = []

    def begin(dialog):
        previews.append(dialog)
        dialog.title.setText("Typed")
        button(first)(dialog)

    def try_again(dialog):
        assert dialog is previews[0] and dialog.isVisible()
        button("Save as PDF…")(dialog)

    app.act("print", begin, QDialog.reject, try_again, file(tmp_path / "out.pdf"))
    assert read_pdf(tmp_path / "out.pdf")[0].text.startswith("Typed")
