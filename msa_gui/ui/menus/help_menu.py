"""The Help menu. What it shows is imported on first use, to keep the start short."""

import html
from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from msa_gui.ui.help.pages import manual_folder
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels import dialogs


def _rows_of_keys(menu: QWidget, path: str, submenus: dict[QAction, QMenu]) -> Iterator[str]:
    """Under the menu's path, since an item such as Sections says little without it."""
    items = [(each, each.text().replace("&", "").rstrip("…")) for each in menu.actions()]
    rows = [
        f"<tr><td align=right><b>{html.escape(keys)}</b>&nbsp;&nbsp;</td><td>{html.escape(text)}</td></tr>"
        for action, text in items
        if (keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
    ]
    if rows:
        yield f"<tr><td></td><td><br><b>{html.escape(path)}</b></td></tr>"
        yield from rows
    for action, text in items:
        if action in submenus:
            yield from _rows_of_keys(submenus[action], f"{path} > {text}" if path else text, submenus)


def _table_of_keys(window: QMainWindow) -> str:
    submenus = {each.menuAction(): each for each in window.findChildren(QMenu)}
    return f"<table>{''.join(_rows_of_keys(window.menuBar(), '', submenus))}</table>"


def _show_guide(window: QMainWindow, page: str = "") -> None:
    from msa_gui.ui.help.guide import GuideWindow

    guide = window.findChild(GuideWindow) or GuideWindow(window, _table_of_keys(window))
    guide.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if page:
        guide.show_page(manual_folder() / page)
    guide.show()
    guide.raise_()
    guide.activateWindow()


def _report_problem(window: QWidget) -> None:
    from msa_gui.ui.help.report import bug_report

    report = bug_report()
    text = (
        "Copy the versions and the log of errors, and paste them into your report with what you did.\n\n"
        "Nothing is sent. The log may name your files: Show Details has all that is copied."
    )
    if dialogs.ask(window, "Report a problem", text, "Copy", details=report):
        QGuiApplication.clipboard().setText(report)


def _show_about(window: QWidget) -> None:
    from msa_gui.ui.help.about import AboutDialog

    with dialogs.temporary(AboutDialog(window)) as dialog:
        dialog.exec()


def fill_help_menu(menu: QMenu, commands: Commands, window: QMainWindow) -> None:
    commands.add(menu, "guide", "&Guide and keys", partial(_show_guide, window), "F1")
    commands.add(menu, "changes", "What's &new", partial(_show_guide, window, "CHANGELOG.md"))
    commands.add(menu, "report", "&Report a problem…", partial(_report_problem, window))
    commands.add(menu, "about", "&About", partial(_show_about, window))
