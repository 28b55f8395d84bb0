"""The Help menu. What it shows is imported on first use, to keep the start short."""

import html
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.ui.help.pages import manual_folder
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels import dialogs


def _table_of_keys(commands: Commands) -> str:
    rows = (
        f"<tr><td align=right><b>{html.escape(keys)}</b>&nbsp;&nbsp;</td><td>{html.escape(text)}</td></tr>"
        for action in commands.actions.values()
        if (keys := action.shortcut().toString(QKeySequence.SequenceFormat.NativeText))
        and (text := action.text().replace("&", "").rstrip("…"))
    )
    return f"<table>{''.join(rows)}</table>"


def _show_guide(window: QWidget, commands: Commands, page: str = "") -> None:
    from msa_gui.ui.help.guide import GuideWindow

    guide = window.findChild(GuideWindow) or GuideWindow(window, _table_of_keys(commands))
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


def fill_help_menu(menu: QMenu, commands: Commands, window: QWidget) -> None:
    commands.add(menu, "guide", "&Guide and keys", partial(_show_guide, window, commands), "F1")
    commands.add(menu, "changes", "What's &new", partial(_show_guide, window, commands, "CHANGELOG.md"))
    commands.add(menu, "report", "&Report a problem…", partial(_report_problem, window))
    commands.add(menu, "about", "&About", partial(_show_about, window))
