"""The Annotate menu: one pass from blank, finishing from the playhead, and blind mode."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.ui.context import Context
from msa_gui.ui.matrices.cards import CARD_TITLES
from msa_gui.ui.menus.commands import Commands

# The actions that would show what blind mode hides.
_REVEALING = (
    "compare", "agreement", "find", "doubt", "use laplacian", "levels", "matrices", "affinities tab",
    "steps tab", "fused matrix", "low rank", "arrays", "figure step", "odds", "explain",
    *(f"figure {name}" for name in CARD_TITLES),
)  # fmt: skip
_PANELS = ("compare", "agreement")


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
        menu, "mark", "&Mark sections by key", show_keys, "Ctrl+K", when=lambda: document.song,
        tip="One key sets a boundary at the playhead and names what follows.",
    )  # fmt: skip
    add(
        "finish", "&Finish from here", context.finisher.propose, "Ctrl+Shift+F",
        when=lambda: context.finisher.is_possible,
        tip="Propose the rest of the song, after the playhead, in the terms that you have used so far.",
    )  # fmt: skip
    menu.addSeparator()
    commands.add_toggle(
        menu, "blind", "Bl&ind mode", set_blind, saved_default=False,
        tip="Hide the analysis and the references, in every song. Exports say that you worked blind.",
    )  # fmt: skip
    document.song_changed.connect(offer_keys)
