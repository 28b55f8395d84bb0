"""The Chords menu, the menu of a right click on their lane, and the edits that first ask something."""

from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QCheckBox, QMenu, QWidget

from msa_gui.annotations.chords.symbols import HIGHEST_FRET, NOTATIONS, ChordStyle, without_signs
from msa_gui.annotations.chords.typed import read_key
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import length_text
from msa_gui.ui.chords.lane import DOUBT_MARK, chord_text
from msa_gui.ui.context import Context
from msa_gui.ui.controls import popup_menu
from msa_gui.ui.menus.commands import Commands
from msa_gui.ui.panels import dialogs
from msa_gui.ui.preferences import Preferences

_NOTATION_KEY = "chords/notation"  # in the settings
_EXAMPLES = {"letters": "F#m7 or Bb/D", "roman": "vi7 or bVII", "nashville": "6m7 or 5/7"}


class ChordMenu(QObject):
    """Fills `menu`, and answers the context's requests for a menu or a correction."""

    def __init__(
        self, menu: QMenu, commands: Commands, window: QWidget, context: Context, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._actions, self._window, self._context = commands.actions, window, context
        self._document, self._chords, self._editor = document, chords, editor = (
            context.document, context.document.chords, context.chord_editor,
        )  # fmt: skip
        add = partial(commands.add, menu, when=lambda: document.song)

        def write_as(notation: str) -> None:
            preferences.set(_NOTATION_KEY, notation)
            chords.write_as(notation, chords.capo)

        def hear(on: bool) -> None:
            if on:
                self._actions["chords"].setChecked(True)
            context.transport.set_clicks("chords", on)

        if (saved := preferences.get(_NOTATION_KEY, "")) in NOTATIONS:
            chords.notation = saved
        commands.add_toggle(
            menu, "chords", "&Show the chords", chords.show, "Ctrl+H", saved_default=False,
            when=lambda: document.song, tip="Find the chords and the key.",
        )  # fmt: skip
        commands.add_toggle(
            menu, "hear chords", "&Play them over the song", hear, "Shift+X", when=lambda: document.song,
            tip="A wrong chord is easy to hear this way.",
        )  # fmt: skip
        menu.addSeparator()
        add(
            "correct chord",
            "&Correct the chord at the playhead…",
            lambda: self.correct(document.playhead),
            "X",
        )
        add("correct key", "Correct the &key…", lambda: self.correct_key(document.playhead))
        add("discard chords", "&Discard my corrections", editor.discard, when=lambda: chords.are_corrected)
        menu.addSeparator()
        commands.add_choices(menu, "notation", NOTATIONS.items(), lambda: chords.notation, write_as)
        capo = menu.addMenu("C&apo")
        frets = [(fret, str(fret or "None")) for fret in range(HIGHEST_FRET + 1)]
        commands.add_choices(
            capo, "capo", frets, lambda: chords.capo, lambda fret: chords.write_as(chords.notation, fret)
        )
        self._menu = menu
        capo.aboutToShow.connect(self._name_shapes)
        context.chords_changed.connect(self._follow_document)
        context.chords_changed.connect(commands.refresh)
        context.chord_menu_requested.connect(self._pop_up)
        context.chord_edit_requested.connect(self.correct, Qt.ConnectionType.QueuedConnection)

    def add_transposition(self) -> None:
        """Once the Playback menu has made its actions."""
        transpose = self._menu.addMenu("&Transpose the song")
        transpose.addActions([self._actions[name] for name in ("higher", "lower", "normal pace")])

    def _follow_document(self) -> None:
        self._actions["chords"].setChecked(self._chords.shown)
        if not self._chords.shown:
            self._actions["hear chords"].setChecked(False)

    def _name_shapes(self) -> None:
        track, transpose = self._chords.track, self._chords.style.transpose
        for fret in range(HIGHEST_FRET + 1):
            key = track and ChordStyle(transpose=transpose - fret).key_text(
                track.key_at(self._document.playhead)
            )
            self._actions[f"capo {fret}"].setText(
                f"{fret or 'None'}" + (f": play as in {key}" if key else "")
            )

    def _pop_up(self, place: QPoint, time: float) -> None:
        menu = popup_menu(self._window)
        menu.addAction("Correct this chord…", partial(self.correct, time))
        menu.addAction("Another chord from this beat on…", partial(self.correct, time, from_beat=True))
        menu.addAction("Correct the key here…", partial(self.correct_key, time))
        menu.addSeparator()
        menu.addAction(self._actions["hear chords"])
        menu.popup(place)

    def _are_known(self, title: str) -> bool:
        """Some dialog always opens, or what the user types next would run as shortcuts."""
        if not (are_known := bool(self._chords.shown and self._chords.track)):
            self._chords.show(True)
            dialogs.refuse(self._window, title, "Try again when the chords are in their lane, in a moment.")
        return are_known

    def correct(self, time: float, *, from_beat: bool = False) -> None:
        time = min(time, self._document.duration - 0.1)
        if not (self._are_known("Chord") and (span := self._editor.span_at(time, from_beat=from_beat))):
            return
        style, repeats = self._chords.style, self._editor.repeats_of(span)
        everywhere = QCheckBox(f"In &all {repeats + 1} sections of this type")
        place = f"From {clock_text(span.start)}, for {length_text(span, self._document.beats)}."
        shapes = f" Type the shape, with the capo on {style.capo}." * bool(
            style.capo and style.notation == "letters"
        )
        text = dialogs.ask_checked(
            self._window, "Chord", without_signs(chord_text(self._context, span)).removesuffix(DOUBT_MARK),
            f"{place}{shapes} Such as {_EXAMPLES[style.notation]}, or N.C. for none. "
            "Several, with spaces between, share the time.",
            partial(self._editor.read, span), [everywhere] * bool(repeats),
        )  # fmt: skip
        if text is not None:
            self._editor.correct(span, text, everywhere=everywhere.isChecked())

    def correct_key(self, time: float) -> None:
        if self._are_known("Key"):
            span, style = self._editor.key_span_at(time), ChordStyle(transpose=self._chords.style.transpose)
            advice = (
                f"From {clock_text(span.start)} to {clock_text(span.end)}. Select a section first to "
                "change only that. Such as G, Bb or F#m."
            )
            shown = without_signs(style.key_text(span.label))
            if (text := dialogs.ask_checked(self._window, "Key", shown, advice, read_key)) is not None:
                self._editor.set_key(span, text)
