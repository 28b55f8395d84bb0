"""The commands that move between panes and answer a banner."""

from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.document.notices import Notices
from msa_gui.ui.keyboard.focus import KeyboardFocus
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels.banners import Banners


def fill_keyboard_menu(
    menu: QMenu, commands: Commands, focus: KeyboardFocus, banners: Banners, notices: Notices
) -> None:
    add, tip = partial(commands.add, menu), "Tab goes from control to control, and Esc gives the keys back."
    add("next pane", "&Next pane", partial(focus.step_pane, 1), "F6", tip=tip)
    add("previous pane", "&Previous pane", partial(focus.step_pane, -1), "Shift+F6", tip=tip)
    menu.addSeparator()
    add(
        "banner action", "Press the newest &banner's button",
        lambda: notices.act(banners.newest(offering=True)), "Ctrl+Return",
        when=partial(banners.newest, offering=True),
    )  # fmt: skip
    add(
        "dismiss banner", "&Dismiss the newest banner", lambda: notices.dismiss(banners.newest()),
        "Ctrl+Backspace", when=banners.newest,
    )  # fmt: skip
