"""The Analysis menu."""

from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import SPECS
from msa_gui.project.work import Work
from msa_gui.ui.files.imports import Imports
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels.status import Status
from msa_gui.ui.state.session import Session


def fill_analysis_menu(
    menu: QMenu, commands: Commands, session: Session, imports: Imports, status: Status
) -> QMenu:
    """Returns the submenu that corrects the beats, which the toolbar shows too."""
    methods = [(name, method.title) for name, method in METHODS.items()]
    commands.add_choices(
        menu.addMenu("&Method"), "method", methods, lambda: session.parameters.method,
        lambda name: session.set_parameters(method=name),
    )  # fmt: skip
    for name, method in METHODS.items():
        commands.actions[f"method {name}"].setStatusTip(method.help)

    def shift(beats: int) -> None:
        metre = session.work.metre or (session.beats and session.beats.metre) or 4
        session.set_parameters(downbeat_shift=(session.work.downbeat_shift + beats) % metre)

    def set_metre(metre: int | None) -> None:
        if metre != session.work.metre:
            session.set_parameters(metre=metre, downbeat_shift=0)

    def may_scale(factor: float) -> bool:
        return bool(session.beats) and session.work.tempo_factor * factor in SPECS["tempo_factor"].choices

    def scale(factor: float) -> None:
        session.set_parameters(tempo_factor=session.work.tempo_factor * factor)

    def corrected() -> bool:
        work = session.work
        return work != Work(work.annotation, work.reference, work.reference_title)

    beats = menu.addMenu("&Beats and bars")
    add = partial(commands.add, beats, when=lambda: session.beats)
    add("halve", "&Halve the tempo", partial(scale, 0.5), "H", when=partial(may_scale, 0.5))
    add("double", "&Double the tempo", partial(scale, 2), "D", when=partial(may_scale, 2))
    metres = beats.addMenu("Beats in a &bar")
    commands.follow(lambda: metres.setEnabled(session.beats is not None))
    commands.add_choices(
        metres, "metre", [(None, "Automatic"), *((count, str(count)) for count in (2, 3, 4, 5, 6, 7, 12))],
        lambda: session.work.metre, set_metre,
    )  # fmt: skip
    add("bars earlier", "Bar lines a beat &earlier", partial(shift, -1), ",")
    add("bars later", "Bar lines a beat &later", partial(shift, 1), ".")
    beats.addSeparator()
    add(
        "reset beats",
        "Back to the beats as &found",
        partial(imports.use_beats, "Reset beats", None),
        when=corrected,
    )
    menu.addSeparator()
    commands.add(menu, "cancel", "&Cancel", status.cancel, "Ctrl+.", when=lambda: status.busy)
    commands.add(
        menu, "resume", "&Resume the analysis", session.analyser.resume, "Ctrl+R",
        when=lambda: session.analyser.is_unfinished,
    )  # fmt: skip
    return beats
