"""The panels that most runs never need, and so are built only when they do."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QSplitter

from msa_gui.ui.context import Context
from msa_gui.ui.controls import stacked
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.files.folders import Folders
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.workspace import Workspace

if TYPE_CHECKING:
    from msa_gui.ui.annotators.panel import AgreementPanel
    from msa_gui.ui.arranging.strip import ArrangementStrip
    from msa_gui.ui.compare.panel import ComparePanel
    from msa_gui.ui.folder.panel import FolderPanel
    from msa_gui.ui.panels.marking_strip import MarkingStrip

_LIST_WIDTH, _NARROW_LIST_WIDTH = 250, 210
_WIDE_WINDOW = 1430  # pixels; in a narrower one the matrices need the room


class LazyPanels(QObject):
    """The folder's songs, the tables of methods and annotators, the keys that mark, and the arrangement."""

    def __init__(
        self, columns: QSplitter, workspace: Workspace, context: Context, opener: Opener,
        folders: Folders, exports: Exports, commands: Commands, preferences: Preferences,
    ) -> None:  # fmt: skip
        super().__init__(columns)
        self._columns, self._workspace, self._context = columns, workspace, context
        self._opener, self._folders, self._actions = opener, folders, commands.actions
        self._exports, self._preferences = exports, preferences
        self.above = stacked()  # what stands over the rest of the window
        self.keys: MarkingStrip | None = None
        self.arrangement: ArrangementStrip | None = None
        self.songs: FolderPanel | None = None
        self.scores: ComparePanel | None = None
        self.agreement: AgreementPanel | None = None
        folders.changed.connect(self._update_folder)
        context.document.song_changed.connect(self._mention_arrangement)

    def _mention_arrangement(self) -> None:
        """Nothing else in the window shows that a project has one."""
        document = self._context.document
        if document.work.arrangement and not document.seams.shown and not document.lanes.blind:
            document.hint("This project has an arrangement. Edit > Shorten, loop or rearrange shows it.")

    def _update_folder(self) -> None:
        from msa_gui.ui.folder.panel import FolderPanel

        folder = self._folders.current
        if self.songs:
            self.songs.hide()
            self.songs.deleteLater()
        self.songs = FolderPanel(folder, self._actions) if folder else None
        if self.songs:
            self._columns.insertWidget(0, self.songs)
            total = self._columns.width()
            width = _LIST_WIDTH if total >= _WIDE_WINDOW else _NARROW_LIST_WIDTH
            self._columns.setSizes([width] + [total - width] * (self._columns.count() - 1))
        if self.scores:
            self.scores.board.set_folder(folder)

    def show_keys(self, shown: bool) -> None:
        from msa_gui.ui.panels.marking_strip import MarkingStrip

        if not self.keys and (layout := self.above.layout()):
            self.keys = MarkingStrip(self._context, self._preferences, self._actions)
            layout.addWidget(self.keys)
        if shown:
            self._actions["arrange"].setChecked(False)
        if self.keys:
            self.keys.setVisible(shown)

    def show_arrangement(self, shown: bool) -> None:
        from msa_gui.ui.arranging.strip import ArrangementStrip

        if not self.arrangement and (layout := self.above.layout()):
            self.arrangement = ArrangementStrip(self._context, self._exports, self._actions["arrange"])
            layout.addWidget(self.arrangement)
        if shown:
            self._actions["mark"].setChecked(False)
        else:
            self._context.transport.leave_splice()
        self._context.document.seams.show(shown)
        if self.arrangement:
            self.arrangement.setVisible(shown)
            (self.arrangement.length if shown else self.above.window()).setFocus()

    def show_scores(self, shown: bool) -> None:
        from msa_gui.ui.compare.panel import ComparePanel
        from msa_gui.ui.compare.scoreboard import Scoreboard

        self.close_scores()
        if shown:
            self._actions["agreement"].setChecked(False)
            board = Scoreboard(self, self._context, self._opener)
            board.set_folder(self._folders.current)
            self.scores = ComparePanel(board, self._context.document, self._opener.places, self._actions)
            self._workspace.rows.replace_matrices(self.scores)

    def show_agreement(self, shown: bool) -> None:
        from msa_gui.ui.annotators.panel import AgreementPanel

        if shown:
            self._actions["compare"].setChecked(False)
        elif self.agreement:
            self.agreement.deleteLater()
        agreement = self._context.agreement
        agreement.show_table(shown)
        self.agreement = AgreementPanel(agreement, self._actions["agreement"].toggle) if shown else None
        self._workspace.rows.replace_matrices(self.agreement)

    def close_scores(self) -> None:
        if self.scores:
            self._workspace.rows.replace_matrices(None)
            self.scores.board.close()
            self.scores.deleteLater()
            self.scores = None
