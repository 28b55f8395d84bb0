"""The View menu."""

import sys
from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.document.lane import LAPLACIAN_LANE
from msa_gui.ui.context import Context
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.theme import THEMES, SchemeWatcher, apply_theme
from msa_gui.ui.timeline.plots import SOUND_VIEWS
from msa_gui.ui.timeline.timeline import Timeline
from msa_gui.ui.workspace import Workspace


def _add_plots(
    menu: QMenu, commands: Commands, context: Context, timeline: Timeline, preferences: Preferences
) -> None:
    """The choice of picture is also the menu of the button over the waveform."""

    def show_sound(name: str) -> None:
        preferences.set("timeline/sound", name)
        context.show_plots(sound=name)

    if (saved := preferences.get("timeline/sound", "")) in SOUND_VIEWS:
        context.show_plots(sound=saved)
    sound, views = menu.addMenu("Soun&d as"), [(name, f"&{title}") for name, title in SOUND_VIEWS.items()]
    commands.add_choices(sound, "sound", views, lambda: context.plots.sound, show_sound)
    sound.addSeparator()
    commands.add_toggle(
        sound, "keep waveform", "&Keep the waveform beside the picture",
        lambda on: context.show_plots(keeps_waveform=on), saved_default=False,
    )  # fmt: skip
    commands.add_toggle(
        sound, "odds", "&Boundary odds", lambda on: context.show_plots(odds=on), saved_default=False,
        tip="How likely the default method finds it that a section begins.",
    )  # fmt: skip
    commands.add_toggle(
        menu, "explain", "What e&xplains this beat?", lambda on: context.show_plots(explanation=on), "Ctrl+3",
        when=lambda: context.document.song, tip="Click a beat to see and hear the beats that it is made of.",
    )  # fmt: skip
    context.plots_changed.connect(lambda: commands.actions["explain"].setChecked(context.plots.explanation))
    popup = QMenu(timeline.sound_button)
    popup.addActions([*sound.actions(), commands.actions["explain"]])
    popup.addSeparator()
    popup.addAction("Save as a &figure…", commands.actions["figure lanes"].trigger)
    timeline.sound_button.setMenu(popup)


def fill_view_menu(
    menu: QMenu, commands: Commands, context: Context, workspace: Workspace, preferences: Preferences
) -> None:
    document, viewport, matrices = context.document, context.document.viewport, workspace.matrices
    add = partial(commands.add, when=lambda: document.song)

    def zoom(factor: float) -> None:
        now, middle = context.transport.position, viewport.start + viewport.span / 2
        viewport.zoom(factor, now if viewport.start <= now <= viewport.end else middle)

    def zoom_to_selection() -> None:
        if selection := document.lanes.selection:
            section = selection.segment
            viewport.show(section.start - section.duration / 10, section.duration * 1.2)

    def escape() -> None:
        if matrices.is_enlarged and (name := matrices.grid.enlarged):
            matrices.grid.toggle_enlarged(name)
        elif document.lanes.selection:
            document.lanes.select(document.lanes.main, None)
        else:
            document.lanes.show_matches(())

    def show_theme(theme: str) -> None:
        apply_theme(theme)
        commands.recolour_icons()

    def set_theme(theme: str) -> None:
        preferences.set("theme", theme)
        show_theme(theme)

    lanes, actions = document.lanes, commands.actions
    level = partial(commands.add, menu.addMenu("&Granularity"), when=lambda: document.analysis)
    level("coarser", "&Coarser sections", lambda: lanes.set_level(lanes.level - 1), "[", "Up")
    level("finer", "&Finer sections", lambda: lanes.set_level(lanes.level + 1), "]", "Down")
    level("suggested", "&Suggested level", partial(lanes.set_level, None), "G")
    use_laplacian = partial(document.use_explored, LAPLACIAN_LANE.method)
    level("use laplacian", "Use the &Laplacian's sections", use_laplacian)
    zooms = menu.addMenu("&Zoom")
    add(zooms, "zoom in", "Zoom &in", partial(zoom, 0.6), "+", "=", "Ctrl++", "Ctrl+=")
    add(zooms, "zoom out", "Zoom &out", partial(zoom, 1 / 0.6), "-", "Ctrl+-")
    add(
        zooms,
        "zoom selection",
        "Zoom to the &selection",
        zoom_to_selection,
        "Z",
        when=lambda: lanes.selection,
    )
    add(zooms, "zoom all", "Show the &whole song", viewport.show_all, "0", "Ctrl+0")
    follow = partial(setattr, context.transport, "follow")
    commands.add_toggle(zooms, "follow", "&Follow the playhead", follow, saved_default=True)
    add(commands.menu_of("find"), "back out", "&Clear the selection", escape, "Esc")
    menu.addSeparator()
    key = "Ctrl+Shift+M" if sys.platform == "darwin" else "Ctrl+M"  # there Command-M minimises
    rows = workspace.rows
    _add_plots(menu, commands, context, rows.timeline, preferences)
    commands.add_toggle(menu, "levels", "All le&vels", rows.show_levels, "Ctrl+L", saved_default=True)
    commands.add_toggle(menu, "matrices", "&Matrices", rows.show_matrices, key, saved_default=True)
    rows.granularity.fold.clicked.connect(actions["levels"].toggle)
    for button in (matrices.fold, rows.unfold):
        button.clicked.connect(actions["matrices"].toggle)
    panels = partial(add, menu.addMenu("&Panels"))
    panels("affinities tab", "&Affinities tab", partial(matrices.tabs.setCurrentIndex, 0), "Ctrl+1")
    panels("steps tab", "&Step by step tab", partial(matrices.tabs.setCurrentIndex, 1), "Ctrl+2")
    panels("fused matrix", "Show or hide the &fused matrix", matrices.extras["fused"].toggle)
    panels("low rank", "Show or hide low &rank", matrices.extras["low-rank"].toggle)
    panels("parameters", "Show or hide the &parameters", workspace.parameters.fold.toggle, "Ctrl+,")
    menu.addSeparator()
    themes = [(theme, f"&{theme.capitalize()}") for theme in THEMES]
    current = partial(preferences.get, "theme", "system")
    commands.add_choices(menu.addMenu("&Theme"), "theme", themes, current, set_theme)
    SchemeWatcher(menu, lambda: show_theme(current()))
