"""The table of scores with its controls. It stands in the place of the matrices."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QVBoxLayout, QWidget

from msa_gui.annotations.text.labels import one_line
from msa_gui.document.document import Document
from msa_gui.files.atomic import write_atomically
from msa_gui.ui.compare.scoreboard import Scoreboard
from msa_gui.ui.compare.table import ScoreTable
from msa_gui.ui.controls import IconButton, combo_box, fill_layout, push_button, quiet_label, shrinkable
from msa_gui.ui.files.exports import write_and_report
from msa_gui.ui.files.places import Places
from msa_gui.ui.panels import dialogs
from msa_gui.ui.panels.comparison import BEST_FIT

_REFERENCE_CHOICES = {
    "Look beside each song": "references beside",
    "Look in a folder…": "choose references",
    "Import one for this song…": "import reference",
}


class ComparePanel(QWidget):
    """The score table, with the choice of level and references, and Save as CSV."""

    def __init__(
        self, board: Scoreboard, document: Document, places: Places, actions: Mapping[str, QAction]
    ) -> None:
        super().__init__()
        self.board, self._document, self._places = board, document, places
        self.table = ScoreTable(board)
        self.hint = shrinkable(quiet_label())
        tip = f"Score each method at the level that it suggests, or at {BEST_FIT}."
        self.level = combo_box(["Suggested level", "Best-fitting level"], tip, name="Level that is scored")
        self.level.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.level.activated.connect(lambda index: board.choose_best(bool(index)))
        references = push_button("References")
        menu = QMenu(references)
        for text, name in _REFERENCE_CHOICES.items():
            menu.addAction(text, actions[name].trigger)
        references.setMenu(menu)
        self.save_button = push_button("Save as CSV…", self._save)
        self.close_button = IconButton("close", "Close the table", actions["compare"].trigger)

        controls = (self.level, references, self.save_button, self.close_button)
        header = fill_layout(QHBoxLayout(), QLabel("<b>Methods compared</b>"), 1, *controls)
        fill_layout(QVBoxLayout(self), header, (self.table, 1), self.hint, margins=(8, 0, 6, 0), spacing=3)
        board.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        work, song = self._document.work, self._document.song
        self.table.refresh(self._document.parameters.method, work.reference_title if work.reference else None)
        has_means = any(each.methods for each in self.board.songs.values())
        self.save_button.setEnabled(bool(work.reference) or has_means)
        if work.reference or not song:
            hint = "Click a row to see it. F 0.5 s and F 3 s score boundaries, pairwise F grouping."
        elif chosen := self._places.references_for(song.path).chosen:
            hint = f"No annotation in {chosen} has this song's name."
        else:
            hint = f"Put an annotation such as {song.path.stem}.lab beside the song, or use References above."
        self.hint.setText(one_line(hint))

    def _save(self) -> None:
        title, folder = "Save the scores", self.board.folder
        question = "Some scores are still to come. Save those that are ready?"
        if not self.board.is_complete and not dialogs.ask(self.window(), title, question, "Save"):
            return
        suggestion = self._places.for_export(" scores.csv")
        if folder:
            suggestion = suggestion.with_name(f"{folder.songs.folder.name} scores.csv")
        if path := dialogs.file_to_save(self.window(), title, suggestion, {".csv": "CSV table"}):
            content = self.board.as_csv()
            write_and_report(self._document, partial(write_atomically, path, content), f"Saved {path.name}.")
