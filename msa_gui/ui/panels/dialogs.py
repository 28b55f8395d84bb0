"""Modal dialogs. Text that may be the user's is never taken for markup."""

import os
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QMimeDatabase, Qt, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QPalette, QShortcut
from PySide6.QtWidgets import (
    QCheckBox,
    QCompleter,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QToolButton,
    QWidget,
)

from msa_gui.annotations.text.labels import one_line
from msa_gui.files.folders import PROJECT_SUFFIX
from msa_gui.formats import ANNOTATION_SUFFIXES, FORMATS
from msa_gui.ui.controls import ENTER_KEYS, combo_box, plain_label, quiet_label
from msa_gui.ui.theme import icon
from msa_gui.ui.words import menu_text

Dialog = TypeVar("Dialog", bound=QDialog)
_COMMON_NAMES = ("Intro", "Verse", "Pre-chorus", "Chorus", "Post-chorus", "Bridge", "Solo", "Break", "Outro")
_ADDED_TO = FORMATS["jams"].suffix
_FORMAT_HINTS = {
    "lab": "Start, end and label, as research tools read them.",
    "audacity": "In Audacity: File > Import > Labels.",
    "csv": "For a spreadsheet, with bars, phrases and your notes.",
    "jams": "The sections and phrases with their annotator, every level and the beats.",
    "json": "For scripts: the sections and phrases, and the beats.",
    "sv-csv": "In Sonic Visualiser: File > Import Annotation Layer.",
    "svl": "In Sonic Visualiser: File > Import Annotation Layer.",
    "reaper": "In REAPER: import it in the Region/Marker Manager.",
    "midi": "For any DAW: markers, with bars that line up.",
    "cue": "Each section as a track.",
    "srt": "The names as subtitles, for a video player or editor.",
    "vtt": "The names as subtitles or chapters, for the web.",
    "chapters": "Lines such as 0:00 Intro, for a video's description.",
    "tilia": "The sections with their phrases or every level, for TiLiA.",
    "beats": "Each beat's time and place in its bar.",
    "chords": "Start, end and chord as it sounds (F#:min7), for research tools.",
    "key": "Start, end and key (C:major), for research tools.",
    "chordpro": "The chords in their bars, as shown, for songbook apps.",
    "musicxml": "A lead sheet with your transposition and capo, for MuseScore.",
}


@contextmanager
def temporary(dialog: Dialog) -> Iterator[Dialog]:
    try:
        yield dialog
    finally:
        dialog.deleteLater()


def ask(parent: QWidget, title: str, text: str, *answers: str, details: str = "") -> str | None:
    """One of `answers`, of which the first is the default, or None for Cancel."""
    with temporary(QMessageBox(parent, textFormat=Qt.TextFormat.PlainText)) as box:
        box.setWindowTitle(title)
        box.setText(text)
        box.setDetailedText(details)
        buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
        escape = box.addButton("Cancel" if answers else "Close", QMessageBox.ButtonRole.RejectRole)
        box.setEscapeButton(escape)
        if buttons:
            box.setDefaultButton(buttons[0])
        box.exec()
        clicked = box.clickedButton()
        return answers[buttons.index(clicked)] if clicked in buttons else None


def refuse(parent: QWidget, title: str, text: str) -> None:
    """It stays through whatever is typed, spaces too, until Enter or Esc."""
    with temporary(QMessageBox(parent, text=text, textFormat=Qt.TextFormat.PlainText)) as box:
        box.setWindowTitle(title)
        close = box.addButton("Close", QMessageBox.ButtonRole.RejectRole)
        box.setDefaultButton(close)
        close.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        box.setFocus()
        box.exec()


def _run_form(
    parent: QWidget, title: str, verb: str, rows: Sequence[tuple[str, QWidget]],
    is_valid: Callable[[], bool] = lambda: True,
) -> bool:  # fmt: skip
    """Show a form. Its widgets can be read until control returns to the event loop."""
    with temporary(QDialog(parent)) as dialog:

        def finish() -> None:
            if is_valid():
                dialog.accept()

        dialog.setWindowTitle(title)
        dialog.setMinimumWidth(400)
        form = QFormLayout(dialog)
        for label, widget in rows:
            form.addRow(label, widget)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        accept = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(finish)
        buttons.rejected.connect(dialog.reject)
        form.addRow(buttons)
        accept.setDefault(True)  # takes effect only once the button is in the dialog
        for keys in ("Ctrl+Return", "Ctrl+Enter"):
            QShortcut(QKeySequence(keys), dialog).activated.connect(finish)
        return bool(dialog.exec())


def choose(parent: QWidget, title: str, label: str, items: Sequence[str]) -> int | None:
    box = combo_box(map(one_line, items))
    return box.currentIndex() if _run_form(parent, title, "Choose", [(label, box)]) else None


def choose_some(
    parent: QWidget, title: str, label: str, items: Sequence[str], off: Collection[str]
) -> list[str]:
    """At least one of `items`, or none for Cancel. Those in `off` begin unticked."""
    boxes = [QCheckBox(menu_text(item)) for item in items]

    def keep_one() -> None:
        ticked = [box for box in boxes if box.isChecked()]
        for box in boxes:
            box.setEnabled([box] != ticked)

    for item, box in zip(items, boxes, strict=True):
        box.setChecked(item not in off or set(items) <= set(off))
        box.toggled.connect(keep_one)
    keep_one()
    if _run_form(parent, title, "Save…", [("" if n else label, box) for n, box in enumerate(boxes)]):
        return [item for item, box in zip(items, boxes, strict=True) if box.isChecked()]
    return []


class _NameEdit(QLineEdit):
    """Enter accepts its dialog with the text as it stands, even while suggestions are listed."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        dialog, completer = self.window(), self.completer()
        if event.key() in ENTER_KEYS and isinstance(dialog, QDialog):
            if completer and (popup := completer.popup()):
                popup.hide()
            event.accept()
            dialog.accept()
        else:
            super().keyPressEvent(event)


def ask_name(parent: QWidget, name: str, repeats: int, *, whole_type: bool) -> tuple[str, bool] | None:
    """The new name, and whether it is for every section of the type."""
    line = _NameEdit(name)
    line.selectAll()
    any_case = Qt.CaseSensitivity.CaseInsensitive
    line.setCompleter(QCompleter(list(_COMMON_NAMES), line, caseSensitivity=any_case))
    everywhere = QCheckBox(f"Rename &all {repeats} of this type")
    everywhere.setChecked(whole_type)
    rows: list[tuple[str, QWidget]] = [("Name", line), ("", everywhere)]
    if _run_form(parent, "Rename", "Rename", rows if repeats > 1 else rows[:1]):
        return line.text(), everywhere.isChecked()
    return None


def ask_text(parent: QWidget, title: str, label: str, text: str, verb: str) -> str | None:
    line = QLineEdit(text)
    line.selectAll()
    return line.text() if _run_form(parent, title, verb, [(label, line)]) else None


def ask_checked(
    parent: QWidget,
    label: str,
    text: str,
    advice: str,
    read: Callable[[str], object],
    more: Sequence[QWidget] = (),
) -> str | None:
    """A line that `read` accepts. Its ValueError is shown in place of the `advice`, and the dialog stays."""
    line, remark = QLineEdit(text), quiet_label(advice)
    line.selectAll()
    remark.setWordWrap(True)
    remark.setAlignment(Qt.AlignmentFlag.AlignTop)
    remark.setMinimumHeight(3 * remark.fontMetrics().lineSpacing())

    def is_valid() -> bool:
        try:
            read(line.text())
        except ValueError as error:
            remark.setText(str(error))
            remark.setForegroundRole(QPalette.ColorRole.WindowText)
            line.selectAll()
            return False
        return True

    rows = [(label, line), *(("", each) for each in (remark, *more))]
    return line.text() if _run_form(parent, label, "Correct", rows, is_valid) else None


def ask_vocabulary(parent: QWidget, names: Sequence[str]) -> str | None:
    text = QPlainTextEdit("\n".join(names), tabChangesFocus=True)
    rows = [("", quiet_label("One to a line. Each gets the key of its first free letter.")), ("Names", text)]
    return text.toPlainText() if _run_form(parent, "My list of names", "Use", rows) else None


def ask_note(parent: QWidget, section: str, note: str) -> str | None:
    text = QPlainTextEdit(note, tabChangesFocus=True)
    text.setMaximumHeight(110)
    accepted = _run_form(parent, "Note", "Keep", [("Section", plain_label(section)), ("Note", text)])
    return text.toPlainText() if accepted else None


@dataclass(frozen=True)
class ExportChoice:
    """What the Export dialog returns. `lane` is an index into the lanes offered."""

    lane: int = 0
    format: str = "audacity"
    names: bool = True


def ask_export(parent: QWidget, lanes: Sequence[str], last: ExportChoice) -> ExportChoice | None:
    formats = [name for name, each in FORMATS.items() if each.writable]
    lane = combo_box(map(one_line, lanes))
    kind = combo_box(f"{FORMATS[name].title} ({FORMATS[name].suffix})" for name in formats)
    kind.setMaxVisibleItems(len(formats))
    hint = quiet_label()
    hint.setMinimumWidth(max(map(hint.fontMetrics().horizontalAdvance, _FORMAT_HINTS.values())))
    names = QCheckBox("Write suggested &names (Verse, Chorus) instead of letters")
    names.setToolTip("Your own names are written either way, unless “One label for each type” is on.")
    names.setChecked(last.names)

    def show_format(index: int) -> None:
        chosen = FORMATS[formats[index]]
        hint.setText(_FORMAT_HINTS.get(chosen.name, ""))
        for widget in (lane, names):
            widget.setEnabled(chosen.has_chord_style or not chosen.needs_chords)

    kind.setCurrentIndex(-1)
    kind.currentIndexChanged.connect(show_format)
    kind.setCurrentIndex(formats.index(last.format) if last.format in formats else 0)
    rows = [("Sections", lane), ("Format", kind), ("", hint), ("", names)]
    if _run_form(parent, "Export", "Export…", rows):
        return ExportChoice(lane.currentIndex(), formats[kind.currentIndex()], names.isChecked())
    return None


def _lighten_arrows(dialog: QFileDialog) -> None:
    """Where the desktop has no file dialog, Qt's own has black arrows."""
    for name, picture in (("backButton", "back"), ("forwardButton", "folded"), ("toParentButton", "up")):
        if button := dialog.findChild(QToolButton, name):
            button.setIcon(icon(picture))


def _pick(dialog: QFileDialog) -> Path | None:
    if dialog.palette().window().color().lightness() < 128:
        QTimer.singleShot(0, dialog, partial(_lighten_arrows, dialog))
    with temporary(dialog):
        return Path(dialog.selectedFiles()[0]) if dialog.exec() else None


def file_to_open(
    parent: QWidget, title: str, folder: Path, kind: str, suffixes: Sequence[str]
) -> Path | None:
    patterns = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in dict.fromkeys(suffixes))
    dialog = QFileDialog(parent, title, str(folder), f"{kind} ({patterns});;All files (*)")
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _pick(dialog)


def choose_folder(parent: QWidget, title: str, folder: Path) -> Path | None:
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    return _pick(dialog)


def file_to_save(parent: QWidget, title: str, suggestion: Path, kinds: dict[str, str]) -> Path | None:
    """`kinds` gives each allowed suffix a title. The chosen one is added to a name that has none."""
    filters = {f"{name} (*{suffix})": suffix for suffix, name in kinds.items()}
    dialog = QFileDialog(parent, title, str(suggestion), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    asks_itself = next(iter(kinds)) != _ADDED_TO  # its question is about replacing
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite, not asks_itself)
    typed = _pick(dialog)
    if typed is None or ending_among(typed, kinds):
        return typed if asks_itself or (typed and _may_write(parent, title, typed)) else None
    suffix = filters.get(dialog.selectedNameFilter(), next(iter(kinds)))
    if _has_file_type_suffix(typed):
        path = typed.with_suffix(suffix)
        question = f"This cannot be saved as a {typed.suffix} file. Save it as {path.name} instead?"
        if not ask(parent, title, question, "Save"):
            return None
    else:
        path = typed.with_name(typed.name + suffix)
    return path if _may_write(parent, title, path) else None


def ending_among(path: Path, endings: Collection[str]) -> str:
    """The first that the name has, which may be double, as .chords.lab is. Else empty."""
    return next((each for each in endings if path.name.lower().endswith(each)), "")


def _may_write(parent: QWidget, title: str, path: Path) -> bool:
    question, verb = "Replace it?", "Replace"
    if path.suffix.lower() == _ADDED_TO:
        question = "Add to it? This replaces an earlier export by the same annotator, and keeps the rest."
        verb = "Add"
    return not os.path.lexists(path) or bool(
        ask(parent, title, f"{path.name} already exists. {question}", verb)
    )


def _has_file_type_suffix(path: Path) -> bool:
    """True for x.jpg, false for "Op. 9 no.2"."""
    suffix = path.suffix.lower()
    is_ours = suffix in (*ANNOTATION_SUFFIXES, PROJECT_SUFFIX)
    return bool(is_ours or QMimeDatabase().suffixForFileName(f"x{suffix}")) and not suffix[1:].isdecimal()
