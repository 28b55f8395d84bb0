"""The commands that open a cell of the table, to type where a section starts."""

from functools import partial

from PySide6.QtWidgets import QMenu

from msa_gui.annotations.bars import has_bars
from msa_gui.ui.context import Context
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels.section_model import BAR, START
from msa_gui.ui.panels.section_table import SectionTable


def add_start_commands(menu: QMenu, commands: Commands, context: Context, table: SectionTable) -> None:
    def may_type() -> bool:
        return bool(context.editor.segments) and not context.editor.can_take

    menu.addSeparator()
    commands.add(
        menu, "type time", "Type the start's &time…", partial(table.type_start, START), "Ctrl+G",
        when=may_type, tip="Such as 1:23.45 or 83.45. It is not snapped.",
    )  # fmt: skip
    commands.add(
        menu, "type bar", "Type the start's &bar…", partial(table.type_start, BAR), "Ctrl+Shift+G",
        when=lambda: may_type() and has_bars(context.document.beats),
        tip="Such as 9, 9.5, or 9:3 for its third beat.",
    )  # fmt: skip
