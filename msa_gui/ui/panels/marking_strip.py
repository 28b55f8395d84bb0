"""The strip of keys for annotating in one pass. While it is shown, letters name sections."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QAction, QHideEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QGridLayout, QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.vocabularies import MOST_NAMES, VOCABULARIES, keys_for, parse_names
from msa_gui.document.editing.marking import REACTION
from msa_gui.ui.context import Context
from msa_gui.ui.controls import HintLabel, combo_box, fill_layout, push_button, quiet_label
from msa_gui.ui.panels import dialogs
from msa_gui.ui.panels.key_button import KeyButton
from msa_gui.ui.preferences import Preferences

_OWN, _EDIT_OWN = "My list", "Edit my list…"
_CHOICE_KEY, _NAMES_KEY = "annotating/vocabulary", "annotating/names"  # in the settings
_MOST_IN_A_ROW = 13
_REWIND = 4.0  # seconds before a mark that was taken back
_COMMAND = (
    Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.MetaModifier
)


class MarkingStrip(QWidget):
    """A button for each name and its key, over the other keys and the choice of names."""

    def __init__(self, context: Context, preferences: Preferences, actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._document, self._transport, self._marker = context.document, context.transport, context.marker
        self._preferences = preferences
        self.keys: dict[str, str] = {}
        self.buttons: list[KeyButton] = []
        self._grid = QGridLayout()
        self._grid.setSpacing(4)
        self.hint = HintLabel("")
        self.phrase = KeyButton("Enter", "Phrase", self._mark_phrase)
        self.phrase.setToolTip(
            "A phrase begins here. It is lettered like the one at its place in a section of the same type.\n"
            "Shift and a letter gives it that letter."
        )
        self.take_back = KeyButton("Backspace", "Take back and rewind", self._take_back)
        self.take_back.setToolTip("Remove the last mark, and go back to a little before it")
        self.vocabulary = combo_box((*VOCABULARIES, _OWN, _EDIT_OWN), "The names that the keys give")
        self.vocabulary.setAccessibleName("Names")
        self.vocabulary.textActivated.connect(self._choose_vocabulary)
        self.blind = QCheckBox("Blind")
        self.blind.setToolTip(actions["blind"].toolTip())
        self.blind.setChecked(actions["blind"].isChecked())
        self.blind.toggled.connect(actions["blind"].setChecked)
        actions["blind"].toggled.connect(self.blind.setChecked)
        finish = actions["finish"]
        self.finish = push_button("Finish from here", finish.trigger, finish.toolTip())
        self.finish.setEnabled(finish.isEnabled())
        finish.enabledChanged.connect(self.finish.setEnabled)
        self.done = push_button("Done", actions["mark"].toggle, "Put these keys away (Esc)")
        for control in (self.vocabulary, self.blind):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        settings = (quiet_label("Names"), self.vocabulary, self.blind, self.finish, self.done)
        row = fill_layout(QHBoxLayout(), self.phrase, self.take_back, (self.hint, 1), *settings, spacing=8)
        fill_layout(QVBoxLayout(self), self._grid, row, margins=(8, 6, 8, 2), spacing=4)
        self._transport.state_changed.connect(self._update_hint)
        self._show_vocabulary()
        self._update_hint()

    def _update_hint(self) -> None:
        when = "Press" if self._transport.playing else "Play the song (Space), and press"
        self.hint.setText(f"{when} a name's key where that section begins, the opening too.")

    # The names

    @property
    def _own_names(self) -> tuple[str, ...]:
        return parse_names(self._preferences.get(_NAMES_KEY, ""))

    def _choose_vocabulary(self, choice: str) -> None:
        if choice == _EDIT_OWN or (choice == _OWN and not self._own_names):
            typed = dialogs.ask_vocabulary(self.window(), self._own_names or tuple(self.keys.values()))
            choice = _OWN if typed and parse_names(typed) else ""
            if choice:
                self._preferences.set(_NAMES_KEY, typed)
            if len(self._own_names) > MOST_NAMES:
                self._document.notices.tell("names", f"There are keys for only {MOST_NAMES} of your names.")
        if choice:
            self._preferences.set(_CHOICE_KEY, choice)
        self._show_vocabulary()
        self.window().setFocus()

    def _show_vocabulary(self) -> None:
        lists = VOCABULARIES | {_OWN: self._own_names}
        choice = self._preferences.get(_CHOICE_KEY, "")
        choice = choice if lists.get(choice) else next(iter(lists))
        self.vocabulary.setCurrentText(choice)
        for button in self.buttons:
            button.hide()
            button.deleteLater()
        self.keys = keys_for(lists[choice])
        self.buttons = [
            KeyButton(key.upper(), name, partial(self._mark_section, name)) for key, name in self.keys.items()
        ]
        rows = -(-len(self.buttons) // _MOST_IN_A_ROW)
        for index, button in enumerate(self.buttons):
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._grid.addWidget(button, *divmod(index, -(-len(self.buttons) // rows)))

    # Marks

    @property
    def _delay(self) -> float:
        return REACTION * self._transport.pace.percent / 100 if self._transport.playing else 0.0

    def _mark_section(self, name: str) -> None:
        self._marker.mark_section(name, self._delay)

    def _mark_phrase(self, label: str = "") -> None:
        self._marker.mark_phrase(label, self._delay)

    def _take_back(self) -> None:
        if (time := self._marker.take_back()) is not None:
            self._transport.seek(max(time - _REWIND, 0))
            self._document.viewport.reveal(self._transport.position)
            self._document.hint(f"The mark at {clock_text(time)} is gone, and the song is back before it.")

    # The keyboard

    def showEvent(self, event: QShowEvent) -> None:
        self.window().installEventFilter(self)

    def hideEvent(self, event: QHideEvent) -> None:
        self.window().removeEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """It sees the keys that no control has taken, ahead of the window's shortcuts."""
        if not isinstance(event, QKeyEvent) or not (action := self._action_for(event)):
            return False
        if event.type() == QEvent.Type.KeyPress and not event.isAutoRepeat():
            action()
        event.accept()
        return True

    def _action_for(self, event: QKeyEvent) -> Callable[[], object] | None:
        key, text = Qt.Key(event.key()), event.text().lower()
        if event.modifiers() & _COMMAND:
            return None
        if key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            return self._mark_phrase
        if key == Qt.Key.Key_Backspace:
            return self._take_back
        if key == Qt.Key.Key_Escape and self.window().focusWidget() in (None, self.window()):
            return self.done.click
        if text.isalpha() and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            return partial(self._mark_phrase, text)
        if text in self.keys:
            return partial(self._mark_section, self.keys[text])
        if text.isalpha():  # a slip of the finger must not halve the tempo
            return partial(
                self._document.hint, f"{text.upper()} names nothing. Press Done to use it as a shortcut."
            )
        return None
