"""The toolbar's button that finds the chords, and then shows the key."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QToolButton

from msa_gui.annotations.chords.symbols import ChordStyle
from msa_gui.ui.context import Context


class ChordsButton(QToolButton):
    """Once the chords are shown, it opens their `menu`."""

    def __init__(self, context: Context, menu: QMenu) -> None:
        super().__init__(popupMode=QToolButton.ToolButtonPopupMode.InstantPopup)
        self._document, self._chords, self._menu = context.document, context.document.chords, menu
        self.setAccessibleName("Chords and key")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: self._chords.show(True))
        context.chords_changed.connect(self._refresh)
        context.transport.moved.connect(self._update_text)
        self._refresh()

    def _refresh(self) -> None:
        shown = self._chords.shown
        self.setMenu(self._menu if shown else None)  # type: ignore[arg-type]
        self.setToolTip(
            "The key at the playhead. Click for a capo, and more." if shown else "Find the chords and the key"
        )
        self._update_text()

    def _update_text(self) -> None:
        track, style, text = self._chords.track, self._chords.style, ""
        if self._chords.shown and track:
            key = ChordStyle(transpose=style.transpose).key_text(track.key_at(self._document.playhead))
            text = (key or "No key") + f", capo {style.capo}" * bool(style.capo) + "  "
        self.setText(text or "Chords")
