"""The Analysis menu."""

from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.pipeline.methods import METHODS
from msa_gui.ui.annotators.menu import list_references
from msa_gui.ui.context import Context
from msa_gui.ui.menus.bars_menu import fill_bars_menu
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.menus.piece_menu import PieceMenu
from msa_gui.ui.panels.form_line import fill_form_menu
from msa_gui.ui.panels.lazy_panels import LazyPanels


def fill_analysis_menu(
    menu: QMenu, commands: Commands, context: Context, window: QWidget, panels: LazyPanels
) -> QMenu:
    """Returns the submenu that corrects the beats, which the toolbar shows too."""
    document, tasks = context.document, context.tasks
    methods = [(name, method.title) for name, method in METHODS.items()]
    commands.add_choices(
        menu.addMenu("&Method"), "method", methods, lambda: document.parameters.method,
        lambda name: document.set_parameters(method=name),
    )  # fmt: skip
    for name, method in METHODS.items():
        commands.actions[f"method {name}"].setStatusTip(method.help)
    fill_form_menu(menu.addMenu("&Kind of form"), commands, document)
    fill_bars_menu(beats := menu.addMenu("&Beats and bars"), commands, context)
    PieceMenu(menu.addMenu("&Pieces of an album"), commands, window, context)
    menu.addSeparator()
    commands.add_toggle(
        menu, "compare", "C&ompare methods", panels.show_scores, "Ctrl+T", when=lambda: document.song,
        tip="A table of every method's scores against the reference.",
    )  # fmt: skip
    commands.add_toggle(
        menu, "agreement", "Compare &annotators", panels.show_agreement, "Ctrl+Shift+T",
        when=lambda: document.song, tip="How far each two references, and your own sections, agree.",
    )  # fmt: skip
    references = menu.addMenu("Re&ferences")
    references.aboutToShow.connect(partial(list_references, references, window, context))
    commands.on_refresh(lambda: references.setEnabled(bool(document.work.references)))

    menu.addSeparator()
    commands.add(menu, "cancel", "&Cancel", tasks.interrupt, "Ctrl+.", when=lambda: tasks.shown)
    commands.add(
        menu, "resume", "&Resume the analysis", context.analyser.resume, "Ctrl+R",
        when=lambda: context.analyser.is_unfinished,
    )  # fmt: skip
    return beats
