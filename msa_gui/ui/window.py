"""The main window, which only puts the parts together."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget

from msa_gui.annotations.snapping import SNAP_MODES
from msa_gui.document.tasks import Priority, TaskRunner
from msa_gui.files.matching import is_folder
from msa_gui.formats import ANNOTATION_SUFFIXES
from msa_gui.ui.chords.menu import ChordMenu
from msa_gui.ui.context import Context
from msa_gui.ui.controls import stacked
from msa_gui.ui.error_handler import ErrorHandler
from msa_gui.ui.files.exports import Exports
from msa_gui.ui.files.folders import Folders
from msa_gui.ui.files.imports import BEAT_SUFFIX, Imports
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.keyboard.focus import KeyboardFocus
from msa_gui.ui.keyboard.menu import fill_keyboard_menu
from msa_gui.ui.menus.analysis_menu import fill_analysis_menu
from msa_gui.ui.menus.annotate_menu import fill_annotate_menu
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.menus.edit_menu import EditMenu
from msa_gui.ui.menus.file_menu import fill_file_menu
from msa_gui.ui.menus.help_menu import fill_help_menu
from msa_gui.ui.menus.playback_menu import fill_playback_menu
from msa_gui.ui.menus.start_commands import add_start_commands
from msa_gui.ui.menus.view_menu import fill_view_menu
from msa_gui.ui.panels import dialogs
from msa_gui.ui.panels.banners import Banners
from msa_gui.ui.panels.lazy_panels import LazyPanels
from msa_gui.ui.panels.status import Status
from msa_gui.ui.panels.toolbar import Toolbar
from msa_gui.ui.panels.welcome import Welcome
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.theme import ICONS, apply_theme
from msa_gui.ui.words import APP_NAME
from msa_gui.ui.workspace import Workspace


def _local_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


def _is_annotation(path: Path) -> bool:
    return path.suffix.lower() in (*ANNOTATION_SUFFIXES, BEAT_SUFFIX) and not is_folder(path)


class MainWindow(QMainWindow):
    """Shows one document at a time."""

    def __init__(self, tasks: TaskRunner) -> None:
        super().__init__()
        self.preferences = preferences = Preferences()
        apply_theme(preferences.get("theme", "system"))
        self.errors = ErrorHandler(self)
        self.context = context = Context(self, tasks)
        self.document = document = context.document
        self.opener = Opener(self, context, preferences)
        self.imports = Imports(self, context, self.opener.places)
        self.exports = Exports(self, context, self.opener.places, preferences)
        self.folders = Folders(self, context, self.opener, preferences)
        self.commands = Commands(self, preferences)

        self.banners = Banners(document.notices)
        self.welcome = Welcome(self.opener, self.folders.choose)
        self.workspace = Workspace(context)
        self.status = Status(tasks, document.notices)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self._pages.addWidget(self.workspace)
        columns = QSplitter(childrenCollapsible=False)
        columns.addWidget(self._pages)
        columns.setStretchFactor(0, 1)
        self.lazy_panels = LazyPanels(
            columns,
            self.workspace,
            context,
            self.opener,
            self.folders,
            self.exports,
            self.commands,
            preferences,
        )
        # Banners go below, so that one appearing never moves a lane from under the mouse.
        self.setCentralWidget(stacked(self.lazy_panels.above, (columns, 1), self.banners))
        self.setStatusBar(self.status)
        self.keyboard_focus = KeyboardFocus(self)
        self._build_menus()
        self.setWindowIcon(QIcon(str(ICONS / "app.svg")))
        self.setAcceptDrops(True)

        for signal in (
            document.lanes.changed, document.lanes.selection_changed, document.settings_changed,
            document.work_changed, document.notices.changed, tasks.changed, self.folders.changed,
            self.folders.moved,
        ):  # fmt: skip
            signal.connect(self._refresh)
        document.song_changed.connect(self._show_song)
        self.opener.places.recent_changed.connect(self._list_recent)
        self.workspace.matrices.figure_requested.connect(self.exports.figure)
        self.workspace.comparison.all_methods.clicked.connect(self.commands.actions["compare"].trigger)
        self.workspace.comparison.annotators.clicked.connect(self.commands.actions["agreement"].trigger)
        self.workspace.rows.reveal.clicked.connect(self.commands.actions["blind"].toggle)
        self._restore()
        self._list_recent()
        self._refresh()

    def _build_menus(self) -> None:
        commands, context, preferences = self.commands, self.context, self.preferences
        menu, files = self.menuBar().addMenu, (self.opener, self.imports, self.exports, self.folders)
        fill_file_menu(menu("&File"), commands, self, context, preferences, *files)
        EditMenu(edit := menu("&Edit"), commands, self, context)
        edit.addSeparator()
        commands.add_toggle(
            edit, "arrange", "S&horten, loop or rearrange", self.lazy_panels.show_arrangement,
            "Ctrl+Shift+R",
            when=lambda: context.document.song, tip="Fit the song to a length, find loops, or reorder it.",
        )  # fmt: skip
        annotate_menu, chord_menu = menu("A&nnotate"), menu("&Chords")
        chords = ChordMenu(chord_menu, commands, self, context, preferences)
        add_start_commands(commands.menu_of("start earlier"), commands, context, self.workspace.table)
        fill_view_menu(view := menu("&View"), commands, context, self.workspace, preferences)
        keyboard = view.addMenu("&Keyboard")
        fill_keyboard_menu(keyboard, commands, self.keyboard_focus, self.banners, self.document.notices)
        fill_playback_menu(menu("&Playback"), commands, context, preferences, self._change_volume)
        chords.add_transposition()
        beats_menu = fill_analysis_menu(menu("&Analysis"), commands, context, self, self.lazy_panels)
        self.workspace.form_line.kind.setMenu(commands.menu_of("form auto"))
        fill_help_menu(menu("&Help"), commands, self)
        fill_annotate_menu(annotate_menu, commands, context, self.lazy_panels.show_keys)
        self.toolbar = Toolbar(context, commands.actions, beats_menu, chord_menu)
        self.addToolBar(self.toolbar)

    def _change_volume(self, change: int) -> None:
        self.toolbar.volume.setValue(self.toolbar.volume.value() + change)

    def _list_recent(self) -> None:
        self.welcome.show_recent(self.preferences.recent)

    def _show_song(self) -> None:
        if self._pages.currentWidget() is self.welcome:
            self._pages.setCurrentWidget(self.workspace)
            self.setFocus()  # or the first parameter would take the keys
            self.context.transport.select_device(self.preferences.get("device", "") or None)

    def _refresh(self) -> None:
        self.commands.refresh()
        song, project = self.document.song, self.document.project_path
        name = f"{(project or song.path).name.replace('[*]', '[*][*]')}[*] \u2013 " if song else ""
        self.setWindowTitle(name + APP_NAME)
        if song and self.isWindowModified() != self.document.has_unsaved_work:  # setting it is slow
            self.setWindowModified(self.document.has_unsaved_work)

    def _restore(self) -> None:
        preferences = self.preferences
        if not self.restoreGeometry(preferences.get("layout/window", QByteArray())):
            usual, room = QSize(1440, 860), self.screen().availableSize()
            self.resize(usual.boundedTo(room))
            if self.size() != usual:  # the title bar needs room too, and only the desktop knows how much
                self.setWindowState(Qt.WindowState.WindowMaximized)
        self.workspace.restore(preferences)
        self.toolbar.volume.setValue(preferences.get("volume", 100))
        if (snap := preferences.get("snap", "bar")) in SNAP_MODES:
            self.document.set_snap(snap)

    def _may_stop_writing(self) -> bool:
        question = "An export is still being written. Quit without finishing it?"
        writing = self.context.tasks.running(Priority.EXPORT, Priority.EXPORT_FOLDER)
        return not writing or bool(dialogs.ask(self, "Quit", question, "Quit"))

    def closeEvent(self, event: QCloseEvent) -> None:
        if not (self._may_stop_writing() and self.opener.saving.may_leave()):
            event.ignore()
            return
        self.lazy_panels.close_scores()
        self.folders.close()
        self.context.tasks.cancel(*self.context.tasks.running())
        self.opener.remember_view()
        self.context.transport.close()
        self.opener.recovery.drop()
        self.workspace.save_layout(self.preferences)
        self.preferences.set("layout/window", self.saveGeometry())
        self.preferences.set("volume", self.toolbar.volume.value())
        self.preferences.set("snap", self.document.snap)
        self.preferences.flush()
        self.errors.close()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _local_files(event.mimeData()):
            event.acceptProposedAction()
            # Later, or a question would keep the program that the file came from waiting.
            QTimer.singleShot(0, self, lambda: self._take_files(paths))

    def _take_files(self, paths: list[Path]) -> None:
        """Several songs are listed as a folder's are. Annotations count only on their own."""
        others = [each for each in paths if not _is_annotation(each)]
        if len(others) > 1:
            self.folders.open(*others)
        for path in () if len(others) > 1 else others or paths:
            self.take_file(path)

    def take_file(self, path: Path) -> None:
        if not _is_annotation(path):
            self.opener.open(path)
        elif not self.document.song:
            self.document.notices.error("open", f"{path.name} is an annotation: open its song first.")
        elif path.suffix.lower() == BEAT_SUFFIX:
            self.imports.beats(path)
        else:
            self.imports.dropped(path)
