"""The Edit menu, the menu of a right click, and the edits that first ask something."""

from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QCursor, QKeySequence
from PySide6.QtWidgets import QColorDialog, QMenu, QWidget

from msa_gui.annotations.letters import letter, piece_prefix
from msa_gui.annotations.model import Segment
from msa_gui.annotations.snapping import SNAP_MODES
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name
from msa_gui.document.lane import LEVEL, MINE, PASSAGE, PHRASES, LevelLane
from msa_gui.ui.context import Context
from msa_gui.ui.controls import popup_menu
from msa_gui.ui.menus.bars_menu import add_bar_here, fill_passage_menu
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels import dialogs
from msa_gui.ui.theme import swatch, type_colours
from msa_gui.ui.words import menu_text


class EditMenu(QObject):
    """Fills `menu`, and answers the context's requests for a menu or a rename."""

    def __init__(self, menu: QMenu, commands: Commands, window: QWidget, context: Context) -> None:
        super().__init__(window)
        self._commands, self._window, self._context = commands, window, context
        self._document, self._editor = document, editor = context.document, context.editor
        add = partial(commands.add, menu)
        on_lane = partial(add, when=lambda: editor.segments)
        on_section = partial(add, when=self._may_edit_section)

        add("undo", "&Undo", document.undo, QKeySequence.StandardKey.Undo, icon_name="undo")
        add("redo", "&Redo", document.redo, "Ctrl+Shift+Z", "Ctrl+Y", icon_name="redo")
        menu.addSeparator()
        on_lane("split", "&Split at the playhead", editor.split, "S")
        on_section("merge next", "", partial(editor.merge, 1), "M", when=self._may_merge)
        on_section("merge previous", "Merge with the &previous", partial(editor.merge, -1), "Shift+M")
        on_section("remove", "Remove, leaving a &gap", editor.remove, "Del", "Backspace")
        moves = menu.addMenu("Move a &boundary")
        for edge, prefix in (("start", "Alt+"), ("end", "Alt+Shift+")):
            for word, key, direction in (("earlier", "Left", -1), ("later", "Right", 1)):
                nudge = partial(self._nudge, direction, start=edge == "start")
                text = f"{edge.capitalize()} {word}"
                commands.add(moves, f"{edge} {word}", text, nudge, prefix + key, when=self._may_edit_section)
        offered = partial(commands.add, moves, when=lambda: "offer" in document.notices.shown)
        offered("move repeats", "The same in its repeats", partial(document.notices.act, "offer"), "Shift+R")
        snaps = [(mode, mode.capitalize()) for mode in SNAP_MODES]
        snap_menu = moves.addMenu("Snap t&o")
        commands.add_choices(snap_menu, "snap", snaps, lambda: document.snap, document.set_snap)
        menu.addSeparator()
        self._add_naming(menu)
        passages = menu.addMenu("Select and &find")
        select = partial(commands.add, passages, when=lambda: editor.segments)
        select("find", "&Find more like this", editor.find_similar, "F", "Ctrl+F")
        select("passage start", "Select f&rom the playhead", partial(editor.mark_passage, start=True), "I")
        select("passage end", "Select &to the playhead", partial(editor.mark_passage, start=False), "O")

        commands.on_refresh(self._update_actions)
        context.menu_requested.connect(self._pop_up)
        context.rename_requested.connect(self.rename, Qt.ConnectionType.QueuedConnection)

    def _add_naming(self, menu: QMenu) -> None:
        editor, add = self._editor, self._commands.add

        def has_song() -> bool:  # and no less: see `_section_to_type_for`
            return self._document.song is not None

        add(menu, "rename", "Re&name…", self.rename, "F2", when=has_song)
        tip = "Say which other sections this one repeats."
        add(menu, "type", "Change &type…", self._pop_up_types, "T", when=self._may_edit_section, tip=tip)
        more = partial(add, menu.addMenu("N&ames, colours and notes"), when=lambda: editor.segments)
        rename_all = partial(self.rename, whole_type=True)
        more("rename type", "&Rename all of this type…", rename_all, "Shift+F2", when=has_song)
        more("colour", "&Colour of this type…", self._recolour, "C", when=self._may_edit_section)
        more("note", "&Note…", self._edit_note, "N", when=has_song)
        more("accept names", "&Accept the suggested names", editor.accept_names, "A")
        more("reletter", "&Letter all in order, from A", editor.letter_in_order)

    def _may_edit_section(self) -> bool:
        return bool(self._editor.segments) and not self._editor.can_take

    def _may_merge(self) -> bool:
        return self._may_edit_section() or bool(
            self._editor.segments and self._document.lanes.segments(PASSAGE)
        )

    def _section_to_type_for(self, title: str) -> Segment | None:
        """Some dialog always opens, or what the user types next would run as shortcuts."""
        if (section := self._editor.select_own()) is None:
            dialogs.refuse(self._window, title, "There is no section of yours here. Click one first.")
        return section

    def _nudge(self, direction: int, *, start: bool) -> None:
        if section := self._editor.section:
            self._document.lanes.select(self._editor.lane, self._editor.index)
            self._context.moves.nudge(self._editor.lane, section.start if start else section.end, direction)

    def _update_actions(self) -> None:
        actions, history = self._commands.actions, self._document.history
        for name, title in (("undo", history.undo_title), ("redo", history.redo_title)):
            text = name.capitalize() + (f" {title[0].lower()}{title[1:]}" if title else "")
            actions[name].setEnabled(title is not None)
            actions[name].setText(f"&{text}")
            actions[name].setToolTip(text)
        is_phrase, selection = self._editor.lane == PHRASES, self._document.lanes.selection
        actions["remove"].setText("Remove this phrase" if is_phrase else "Remove, leaving a &gap")
        lane = selection and selection.lane
        actions["merge next"].setText("&Merge the selected" if lane == PASSAGE else "&Merge with the next")

    def _fill_types(self, menu: QMenu) -> None:
        segments, section = self._editor.segments, self._editor.section
        piece = piece_prefix(section.label) if section else ""
        examples = {
            each.label: each for each in reversed(segments) if piece_prefix(each.label) in ("", piece)
        }
        colours = type_colours(segments)
        for label in sorted(examples, key=lambda label: (len(label) > 1, label)):
            name = display_name(examples[label])
            key = "&" if label.upper() in map(letter, range(26)) else ""
            text = key + menu_text(label if name == label else f"{label}  {name}")
            action = menu.addAction(text, partial(self._editor.set_type, label))
            if self._editor.lane != PHRASES:  # which take the colours of their sections
                action.setIcon(swatch(colours[label]))
            action.setEnabled(section is not None and label != section.label)
        menu.addSeparator()
        menu.addAction("&New type", partial(self._editor.set_type, None))
        menu.addAction(self._commands.actions["reletter"])

    def _pop_up_types(self) -> None:
        menu = popup_menu(self._window)
        self._fill_types(menu)
        inside = self._window.geometry().contains(QCursor.pos())
        menu.popup(QCursor.pos() if inside else self._window.geometry().center())

    def _pop_up(self, place: QPoint, time: float) -> None:
        """A negative `time` is a click that was not on the time axis."""
        menu, actions = popup_menu(self._window), self._commands.actions
        selection, bars = self._document.lanes.selection, self._context.bars
        if selection:
            menu.addAction(actions["loop selection"])
            menu.addSeparator()
        if self._editor.can_take:
            menu.addAction(actions["take"])
        if selection and selection.lane == PASSAGE:
            menu.addAction(actions["merge next"])
        if time >= 0 and self._editor.segments:
            menu.addAction("Split here", partial(self._editor.split, time))
        if selection and self._may_edit_section():
            menu.addActions([actions["merge previous"], actions["merge next"], actions["remove"]])
            menu.addSeparator()
            self._fill_types(menu.addMenu("Change type"))
            menu.addActions([actions[name] for name in ("rename", "rename type", "colour", "note")])
        menu.addSeparator()
        self._add_phrase_actions(menu)
        if bars.beats and time >= 0:
            add_bar_here(menu, self._context, time)
        if bars.beats and selection:
            submenu = menu.addMenu("Tempo and metre of the selection")
            fill_passage_menu(submenu, self._context, selection.segment)
        menu.addSeparator()
        menu.addAction(actions["find"])
        menu.addAction("Export it as audio…", actions["export audio"].trigger).setEnabled(bool(selection))
        menu.popup(place)

    def _add_phrase_actions(self, menu: QMenu) -> None:
        lanes, actions = self._document.lanes, self._commands.actions
        lane = lanes.selection and lanes.selection.lane
        if isinstance(lane, LevelLane):
            menu.addAction("Use this level as phrases", partial(self._editor.add_phrases, lane.m))
        elif lane == PHRASES:
            menu.addAction(actions["remove phrases"])
        elif lane == lanes.main and not lanes.segments(PHRASES):
            menu.addAction(actions["add phrases"])
        elif lane == MINE and (section := self._editor.section) and not section.phrases:
            start_phrase = partial(self._editor.start_phrase, section.start)
            menu.addAction("Start a phrase in this section", start_phrase)
        elif lane == LEVEL:
            menu.addAction(actions["level as phrases"])

    def rename(self, *, whole_type: bool = False) -> None:
        if section := self._section_to_type_for("Rename"):
            name = display_name(section)
            repeats = sum(each.label == section.label for each in self._editor.segments)
            if answer := dialogs.ask_name(self._window, name, repeats, whole_type=whole_type):
                self._editor.rename(section, answer[0], whole_type=answer[1])

    def _recolour(self) -> None:
        if section := self._editor.section:
            before = type_colours(self._editor.segments)[section.label]
            if (colour := QColorDialog.getColor(before, self._window, "Colour")).isValid():
                self._editor.recolour(section, colour.name())

    def _edit_note(self) -> None:
        if section := self._section_to_type_for("Note"):
            title = f"Your {display_name(section)[:40]} at {clock_text(section.start)}"
            if (note := dialogs.ask_note(self._window, title, section.note)) is not None:
                self._editor.set_note(section, note)
