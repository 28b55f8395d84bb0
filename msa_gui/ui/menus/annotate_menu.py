"""The Annotate menu: one pass from blank, finishing from the playhead, blind mode, and one's own sections."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.document.lane import MATCHES, MINE, PASSAGE, PHRASES
from msa_gui.ui.context import Context
from msa_gui.ui.matrices.cards import CARD_TITLES
from msa_gui.ui.menus.commands import Commands

# The actions that would show what blind mode hides.
_REVEALING = (
    "compare", "agreement", "find", "doubt", "use laplacian", "levels", "matrices", "affinities tab",
    "steps tab", "fused matrix", "low rank", "arrays", "figure step", "odds", "explain", "arrange",
    *(f"figure {name}" for name in CARD_TITLES),
)  # fmt: skip
_PANELS = ("compare", "agreement", "arrange")
_TAKE_TEXTS: dict[object, str] = {
    PASSAGE: "Ma&ke this passage a section",
    MATCHES: "Ma&ke these passages sections",
}


def _add_own_sections(menu: QMenu, commands: Commands, context: Context) -> None:
    document, editor, lanes = context.document, context.editor, context.document.lanes
    on_level = partial(commands.add, when=lambda: document.analysis)
    take = commands.add(menu, "take", "", editor.take_selection, "K", when=lambda: editor.can_take)
    usual = "Ta&ke this section into my sections"
    commands.on_refresh(
        lambda: take.setText(_TAKE_TEXTS.get(lanes.selection and lanes.selection.lane, usual))
    )
    on_level(menu, "take level", "&Use this level as my sections", editor.take_level, "Shift+K")
    commands.add(menu, "discard", "&Discard my sections", editor.discard, when=lambda: lanes.main == MINE)
    phrases = menu.addMenu("&Phrases")
    on_level(
        phrases, "add phrases", "&Divide the sections into phrases", editor.add_phrases, "P",
        tip="Start a second level inside the sections.",
    )  # fmt: skip
    on_level(
        phrases, "level as phrases", "Use this &level as phrases", lambda: editor.add_phrases(lanes.level),
        "Shift+P", tip="Divide your sections as the slider's level does.",
    )  # fmt: skip
    commands.add(
        phrases, "remove phrases", "&Remove all phrases", editor.remove_phrases,
        when=lambda: lanes.segments(PHRASES),
    )  # fmt: skip


def fill_annotate_menu(
    menu: QMenu, commands: Commands, context: Context, show_keys: Callable[[bool], None]
) -> None:
    """After the other menus, some of whose actions it hides."""
    document, transport, actions = context.document, context.transport, commands.actions
    add = partial(commands.add, menu, when=lambda: document.song)

    def start_blank() -> None:
        context.marker.start_blank()
        document.lanes.select(document.lanes.main, None)
        transport.set_looping(False)
        transport.rewind()
        actions["mark"].setChecked(True)

    def start_blind() -> None:
        actions["blind"].setChecked(True)
        start_blank()

    def set_blind(blind: bool) -> None:
        for name in _REVEALING:
            actions[name].setVisible(not blind)
        for name in _PANELS if blind else ():
            actions[name].setChecked(False)
        document.set_blind(blind)
        offer_keys()

    def offer_keys() -> None:
        """In blind mode a new song is blank, and there is nothing else to do with it."""
        if document.lanes.blind and document.song and not document.sections:
            actions["mark"].setChecked(True)

    tip = "Clear the sections, and mark your own while the song plays."
    add("start blank", "Start &blank", start_blank, "Ctrl+N", tip=tip)
    add(
        "start blind",
        "Start blank and b&lind",
        start_blind,
        "Ctrl+Shift+N",
        tip=f"{tip} The analysis is hidden.",
    )
    commands.add_toggle(
        menu, "mark", "&Mark sections by keyboard", show_keys, "Ctrl+K", when=lambda: document.song,
        tip="One key sets a boundary at the playhead and names what follows.",
    )  # fmt: skip
    add(
        "finish", "&Finish from here", context.finisher.propose, "Ctrl+Shift+F",
        when=lambda: context.finisher.is_possible,
        tip="Propose the rest of the song, after the playhead, in the terms that you have used so far.",
    )  # fmt: skip
    commands.add_toggle(
        menu, "blind", "Bl&ind mode", set_blind, saved_default=False,
        tip="Hide the analysis and the references, in every song. Exports say that you worked blind.",
    )  # fmt: skip
    menu.addSeparator()
    _add_own_sections(menu, commands, context)
    document.song_changed.connect(offer_keys)
