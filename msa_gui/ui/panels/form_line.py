"""The kind of form: its menu, and the line under the table of sections."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QVBoxLayout, QWidget

from msa_gui.annotations.forms import FORMS
from msa_gui.document.document import Document
from msa_gui.document.editing.form import choose_form
from msa_gui.ui.controls import HintLabel, fill_layout, push_button, quiet_label
from msa_gui.ui.menus.commands import Commands

_AUTOMATIC = "auto"


def fill_form_menu(menu: QMenu, commands: Commands, document: Document) -> None:
    def can_choose() -> bool:
        hierarchy = document.lanes.hierarchy
        has_names = hierarchy and (hierarchy.readings or hierarchy.pieces)
        return bool(has_names) and document.parameters.method == "fused"

    titles = [(_AUTOMATIC, "Automatic"), *((form, kind.title) for form, kind in FORMS.items())]
    commands.add_choices(
        menu, "form", titles, lambda: document.parameters.form or _AUTOMATIC,
        lambda form: choose_form(document, None if form == _AUTOMATIC else form),
    )  # fmt: skip
    for form, kind in FORMS.items():
        commands.actions[f"form {form}"].setStatusTip(kind.help)
    commands.on_refresh(lambda: menu.setEnabled(can_choose()))


class FormLine(QWidget):
    """The kind of form and, if that is in doubt, a button for the other. Hidden where there is none."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.kind = QToolButton(autoRaise=True, popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self.kind.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.kind.setToolTip("The kind of form, which decides the suggested names")
        self.other = push_button("")
        self.other.clicked.connect(self._take_other)
        self.doubt = QWidget()
        fill_layout(QHBoxLayout(self.doubt), (HintLabel("This is doubtful."), 1), self.other)
        fill_layout(
            QVBoxLayout(self),
            fill_layout(QHBoxLayout(), quiet_label("Form"), self.kind, 1),
            self.doubt,
            spacing=2,
        )
        document.lanes.changed.connect(self._refresh)
        self._refresh()

    @property
    def _other_form(self) -> str:
        hierarchy = self._document.lanes.hierarchy
        return hierarchy.other_form if hierarchy and not self._document.parameters.form else ""

    def _take_other(self) -> None:
        if form := self._other_form:
            choose_form(self._document, form)

    def _refresh(self) -> None:
        hierarchy = self._document.lanes.hierarchy
        kind, other = FORMS.get(hierarchy.form if hierarchy else ""), FORMS.get(self._other_form)
        self.setVisible(bool(kind))
        self.doubt.setVisible(bool(other))
        if kind:
            self.kind.setText(f"{kind.title}  ")  # the spaces keep it clear of the menu's arrow
            self.kind.setAccessibleName(f"Form: {kind.title}")
        if other:
            self.other.setText(f"Try {other.in_sentence}")
            self.other.setToolTip(other.help)
