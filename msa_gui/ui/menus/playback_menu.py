"""The Playback menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.audio.playback.pace import SPEED_STEP, Pace, next_multiple
from msa_gui.ui.context import Context
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.preferences import Preferences
from msa_gui.ui.words import menu_text

_DEFAULT_RISE = 2  # percent


def _fill_practice_menu(menu: QMenu, commands: Commands, context: Context) -> None:
    transport = context.transport
    add = partial(commands.add, menu, when=lambda: context.document.song)
    toggle = partial(commands.add_toggle, menu, when=lambda: context.document.song)

    def change_speed(by: int) -> None:
        transport.set_pace(transport.pace.at(next_multiple(transport.pace.percent, by)))

    def transpose(by: int) -> None:
        transport.set_pace(transport.pace.transposed(transport.pace.semitones + by))

    def speed_up(on: bool) -> None:
        if on != bool(transport.pace.rise):
            transport.set_pace(transport.pace.rising_by(_DEFAULT_RISE * on))

    def update_checks() -> None:
        commands.actions["count in"].setChecked(transport.counts_in)
        commands.actions["speed up"].setChecked(bool(transport.pace.rise))

    add("slower", "&Slower", partial(change_speed, -SPEED_STEP), "Ctrl+Left")
    add("faster", "&Faster", partial(change_speed, SPEED_STEP), "Ctrl+Right")
    add("lower", "A semitone &lower", partial(transpose, -1), "Shift+Down")
    add("higher", "A semitone &higher", partial(transpose, 1), "Shift+Up")
    add("normal pace", "&Normal speed and pitch", lambda: transport.set_pace(Pace()), "E")
    menu.addSeparator()
    toggle("count in", "&Count in one bar", transport.set_count_in, "Q")
    toggle("speed up", "Speed &up each pass of a loop", speed_up, "W")
    transport.practice_changed.connect(update_checks)


def fill_playback_menu(
    menu: QMenu,
    commands: Commands,
    context: Context,
    preferences: Preferences,
    change_volume: Callable[[int], None],
) -> None:
    document, transport, navigation = context.document, context.transport, context.navigation
    add = partial(commands.add, menu, when=lambda: document.song)
    with_selection = partial(add, when=lambda: document.lanes.selection)
    toggle = partial(commands.add_toggle, menu)

    play = add("play", "&Play", transport.toggle, "Space", tip="Play or pause.", icon_name="play")
    with_selection("play selection", "Play the &selection", transport.play_selection, "Return")
    tip = "Play the section over and over. Shift-click other sections to take them in."
    toggle("loop", "&Loop", transport.set_looping, "L", when=lambda: document.song, icon_name="loop", tip=tip)
    with_selection("loop selection", "Loop t&he selection", transport.loop_selection, "Shift+L")
    _fill_practice_menu(menu.addMenu("Speed, p&itch and count-in"), commands, context)
    go = partial(commands.add, menu.addMenu("&Go to"), when=lambda: document.song)
    go("previous", "&Previous section", navigation.previous_section, "Left", icon_name="previous")
    go("next", "&Next section", navigation.next_section, "Right", icon_name="next")
    go("repeat", "Next &repeat of this section", navigation.next_repeat, "R")
    go("chorus", "Jump to &chorus", navigation.jump_to_chorus, "J")
    tip = "Hear the next boundary that the analysis is unsure of, with a moment on each side."
    go("doubt", "Next &doubtful boundary", navigation.next_doubtful_boundary, "U", tip=tip)
    go("back", "&Back a bar", partial(transport.skip, -1), "Shift+Left")
    go("forward", "&Forward a bar", partial(transport.skip, 1), "Shift+Right")
    go("start", "&Start of the song", transport.rewind, "Home")
    menu.addSeparator()
    toggle("beat clicks", "Clicks on &beats", partial(transport.set_clicks, "beats"), "B")
    toggle("boundary clicks", "Clicks on boun&daries", partial(transport.set_clicks, "boundaries"), "Shift+B")
    menu.addSeparator()
    volume = menu.addMenu("&Volume")
    commands.add(volume, "louder", "&Louder", partial(change_volume, 10), "Ctrl+Up")
    commands.add(volume, "quieter", "&Quieter", partial(change_volume, -10), "Ctrl+Down")
    commands.add_toggle(
        volume, "mute", "&Mute", lambda on: commands.set_icon("mute", "muted" if on else "volume"),
        icon_name="volume",
    )  # fmt: skip
    devices = menu.addMenu("&Output device")

    def choose_device(name: str) -> None:
        preferences.set("device", name)
        transport.select_device(name or None)

    def list_devices() -> None:
        devices.clear()
        names = transport.player.devices()
        chosen = preferences.get("device", "")
        for name in ("", *names):
            action = devices.addAction(menu_text(name) or "System default", partial(choose_device, name))
            action.setCheckable(True)
            action.setChecked(name == (chosen if chosen in names else ""))

    def update_play_action() -> None:
        play.setText("&Pause" if transport.playing else "&Play")
        commands.set_icon("play", "pause" if transport.playing else "play")

    def update_loop_action() -> None:
        commands.actions["loop"].setChecked(bool(transport.loop))
        commands.set_icon("loop", "looping" if transport.loop else "loop")

    devices.aboutToShow.connect(list_devices)
    transport.state_changed.connect(update_play_action)
    transport.loop_changed.connect(update_loop_action)
