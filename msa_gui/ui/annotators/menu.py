"""What can be done with a reference, from its name in the timeline or from the Analysis menu."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from msa_gui.document.document import Document
from msa_gui.document.editing.references import renamed, without
from msa_gui.ui.context import Context
from msa_gui.ui.panels import dialogs
from msa_gui.ui.words import menu_text


def choose_reference(document: Document, index: int) -> None:
    document.commit("Choose reference", replace(document.work, chosen_reference=index))


def remove_reference(document: Document, index: int) -> None:
    document.commit("Remove reference", without(document.work, index))


def rename_reference(window: QWidget, document: Document, index: int) -> None:
    reference = document.work.references[index]
    name = dialogs.ask_text(window, "Rename the reference", "Name", reference.display_name, "Rename")
    if name is not None and document.work.references[index : index + 1] == (reference,):
        document.commit("Rename reference", renamed(document.work, index, name))


def fill_reference_actions(menu: QMenu, window: QWidget, context: Context, index: int) -> None:
    document = context.document
    choose = menu.addAction("&Score against this one", partial(choose_reference, document, index))
    choose.setCheckable(True)
    choose.setChecked(index == document.work.chosen_reference)
    choose.setVisible(len(document.work.references) > 1)
    take = partial(context.editor.replace_all, "Take reference", document.work.references[index].segments)
    menu.addAction("&Use as my sections", take)
    menu.addAction("Re&name…", partial(rename_reference, window, document, index))
    menu.addAction("&Remove", partial(remove_reference, document, index))


def list_references(menu: QMenu, window: QWidget, context: Context) -> None:
    """A submenu for each reference."""
    document = context.document
    for old in menu.findChildren(QMenu):
        old.deleteLater()
    menu.clear()
    for index, name in enumerate(context.agreement.names[: len(document.work.references)]):
        fill_reference_actions(menu.addMenu(menu_text(name)), window, context, index)
    menu.addSeparator()
    none = replace(document.work, references=(), chosen_reference=0)
    menu.addAction("Remove &all", partial(document.commit, "Remove references", none))
