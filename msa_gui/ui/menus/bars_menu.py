"""The submenu that corrects beats and bars: of the whole song, from one place on, or of a passage."""

from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QMenu

from msa_gui.annotations.bar_edits import nearest_beat
from msa_gui.annotations.bars import bar_and_beat
from msa_gui.annotations.model import Segment
from msa_gui.document.lane import MINE
from msa_gui.pipeline.parameters import SPECS
from msa_gui.ui.context import Context
from msa_gui.ui.controls import popup_menu
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels.tempo_dialog import ask_tempo

_METRES = (2, 3, 4, 5, 6, 7, 9, 12)
_BAR_HERE_TIP = "The nearest beat becomes a first beat, and the later bar lines follow."


def add_bar_here(menu: QMenu, context: Context, time: float) -> None:
    beats = context.bars.beats
    place = beats and bar_and_beat(beats, beats.times[nearest_beat(beats, time)])
    text = f"Bar starts here (now beat {place[1]} of bar {place[0]})" if place else "Bar starts here"
    action = menu.addAction(text, partial(context.bars.start_bar, time))
    action.setStatusTip(_BAR_HERE_TIP)
    action.setEnabled(beats is not None)


def fill_passage_menu(menu: QMenu, context: Context, passage: Segment | None) -> None:
    menu.clear()
    if passage is None:
        menu.addAction("First click a section, or drag across the waveform").setEnabled(False)
        return
    menu.addAction("&Tap or type its tempo…", partial(context.tempo_requested.emit, True))
    menu.addAction("&Halve its tempo", partial(context.bars.scale_tempo, passage, 0.5))
    menu.addAction("&Double its tempo", partial(context.bars.scale_tempo, passage, 2))
    menu.addSeparator()
    for metre in _METRES:
        menu.addAction(f"{metre} beats in a bar", partial(context.bars.set_metre, passage, metre))


def fill_bars_menu(menu: QMenu, commands: Commands, context: Context) -> None:
    document, bars = context.document, context.bars

    # In a recording of several pieces, these act on the one at the playhead.

    def shift(beats: int) -> None:
        if piece := bars.piece:
            bars.shift_downbeats(piece, beats)
        else:
            metre = document.work.metre or (document.beats and document.beats.metre) or 4
            document.set_parameters(downbeat_shift=(document.work.downbeat_shift + beats) % metre)

    def set_metre(metre: int | None) -> None:
        if metre and (piece := bars.piece):
            bars.set_metre(piece, metre)
            commands.refresh()
        elif metre != document.work.metre:
            document.set_parameters(metre=metre, downbeat_shift=0)

    def can_scale(factor: float) -> bool:
        return bool(document.beats) and document.work.tempo_factor * factor in SPECS["tempo_factor"].choices

    def scale(factor: float) -> None:
        if piece := bars.piece:
            bars.scale_tempo(piece, factor)
        else:
            document.set_parameters(tempo_factor=document.work.tempo_factor * factor)

    def list_passage() -> None:
        selection = document.lanes.selection
        fill_passage_menu(passage, context, selection.segment if selection else None)

    def pop_up(place: QPoint, time: float) -> None:
        popup = popup_menu(menu.parentWidget())
        add_bar_here(popup, context, time)
        popup.addSeparator()
        popup.addActions([each for each in menu.actions() if each is not commands.actions["bar here"]])
        popup.popup(place)

    context.bar_menu_requested.connect(pop_up)
    add = partial(commands.add, menu, when=lambda: document.beats)
    context.tempo_requested.connect(
        lambda selected: ask_tempo(commands.window, context, in_selection=selected)
    )
    add(
        "tempo", "&Tap or type the tempo…", partial(context.tempo_requested.emit, False), "Shift+T",
        tip="The beats are found again at your tempo.",
    )  # fmt: skip
    add("halve", "&Halve the tempo", partial(scale, 0.5), "H", when=partial(can_scale, 0.5))
    add("double", "&Double the tempo", partial(scale, 2), "D", when=partial(can_scale, 2))
    metres = menu.addMenu("Beats in a &bar")
    commands.on_refresh(lambda: metres.setEnabled(document.beats is not None))
    commands.add_choices(
        metres, "metre", [(None, "Automatic"), *((count, str(count)) for count in _METRES)],
        lambda: document.work.metre, set_metre,
    )  # fmt: skip
    add("bars earlier", "All bar lines a beat &earlier", partial(shift, -1), ",")
    add("bars later", "All bar lines a beat &later", partial(shift, 1), ".")
    menu.addSeparator()
    add(
        "bar here", "Bar &starts here, at the playhead", lambda: bars.start_bar(document.playhead), "Ctrl+B",
        when=lambda: bars.beats, tip=_BAR_HERE_TIP,
    )  # fmt: skip
    passage = menu.addMenu("&Only in the selection")
    passage.aboutToShow.connect(list_passage)
    commands.on_refresh(lambda: passage.setEnabled(bars.beats is not None))
    add(
        "snap sections", "Snap &my sections to the bars", bars.snap_sections,
        when=lambda: bars.beats and document.lanes.main == MINE,
    )  # fmt: skip
    menu.addSeparator()
    add(
        "reset beats", "Back to the beats as &found",
        lambda: document.commit("Reset beats", document.work.with_beats(None)),
        when=lambda: document.work != document.work.with_beats(None),
    )  # fmt: skip
    document.beats_changed.connect(commands.refresh)
