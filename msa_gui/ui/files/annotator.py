"""The name that JAMS and JSON exports give as the annotator of the user's sections."""

from PySide6.QtWidgets import QInputDialog, QWidget

from msa_gui.annotations.text.labels import one_line
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences

_NAME, _ASKED = "export/annotator", "export/annotator asked"
_QUESTION = (
    "Your name, as the annotator of your sections. It may stay empty.\n"
    "To change it later: File > Export > For a data set."
)


def ask_annotator(window: QWidget, preferences: Preferences) -> str | None:
    """None for Cancel."""
    with dialogs.temporary(QInputDialog(window)) as dialog:
        dialog.setWindowTitle("Annotator")
        dialog.setLabelText(_QUESTION)
        dialog.setOkButtonText("Keep")
        dialog.setTextValue(preferences.get(_NAME, ""))
        if not dialog.exec():
            return None
        name = one_line(dialog.textValue())
    preferences.set(_NAME, name)
    preferences.set(_ASKED, True)
    return name


def annotator(window: QWidget, preferences: Preferences, *, may_ask: bool) -> str | None:
    """It is asked for only once. None for Cancel."""
    if may_ask and not preferences.get(_ASKED, False):
        return ask_annotator(window, preferences)
    return preferences.get(_NAME, "")
