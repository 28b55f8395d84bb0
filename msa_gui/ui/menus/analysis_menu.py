"""The Analysis menu."""

from PySide6.QtWidgets import QMenu

from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.menus.bars_menu import fill_bars_menu
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels.status import Status
from msa_gui.ui.state.context import Context
from msa_gui.ui.state.session import Session


def fill_analysis_menu(
    menu: QMenu, commands: Commands, session: Session, imports: object, status: Status
) -> QMenu:
    """Returns the submenu that corrects the beats, which the toolbar shows too."""
    context = session.parent()
    assert isinstance(context, Context)
    methods = [(name, method.title) for name, method in METHODS.items()]
    commands.add_choices(
        menu.addMenu("&Method"), "method", methods, lambda: session.parameters.method,
        lambda name: session.set_parameters(method=name),
    )  # fmt: skip
    for name, method in METHODS.items():
        commands.actions[f"method {name}"].setStatusTip(method.help)

    beats = menu.addMenu("&Beats and bars")
    fill_bars_menu(beats, commands, context)
    menu.addSeparator()
    commands.add(menu, "cancel", "&Cancel", status.cancel, "Ctrl+.", when=lambda: status.busy)
    commands.add(
        menu, "resume", "&Resume the analysis", session.analyser.resume, "Ctrl+R",
        when=lambda: session.analyser.is_unfinished,
    )  # fmt: skip
    return beats
