"""Light and dark looks, section colours and icons."""

from collections.abc import Callable
from functools import cache
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QObject, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QTabBar

from msa_gui.annotations.letters import letter_index, without_piece
from msa_gui.annotations.model import SILENCE, Segments

ICONS = Path(__file__).parent / "icons"
DATA = Path(__file__).parent / "data"
THEMES = ("system", "light", "dark")
PLAYHEAD, ERROR = QColor("#ff3b4e"), QColor("#e5484d")
NEUTRAL = QColor("#9aa3ad")

# Okabe and Ito's colours, then Paul Tol's. Letters stand beside them everywhere.
_SECTION_COLOURS = [
    *("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#0072b2", "#d55e00", "#99ddcc", "#8877cc"),
    *("#bbcc33", "#882255", "#ffaabb", "#117733", "#eedd88", "#332288", "#ee8866", "#44aa99", "#aa4499"),
    *("#999933", "#bbccee"),
]
_ROLES = ("Window", "Base", "AlternateBase", "Button", "WindowText", "PlaceholderText", "Mid", "Highlight")
_PALETTES = {
    "light": ("#f3f4f6", "#ffffff", "#f6f7f9", "#fbfbfc", "#1c2128", "#646d78", "#cfd4da", "#2563c9"),
    "dark": ("#24272d", "#191b20", "#1f2228", "#363a42", "#e7e9ec", "#9ba4b0", "#454b55", "#4c8ef7"),
}


def palette_of(theme: str) -> QPalette:
    if theme not in _PALETTES:
        theme = "dark" if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else "light"
    colours = dict(zip(_ROLES, map(QColor, _PALETTES[theme]), strict=True))
    text, accent = colours["WindowText"], colours["Highlight"]
    colours |= {"Text": text, "ButtonText": text, "ToolTipText": text, "ToolTipBase": colours["Base"]}
    colours |= {"HighlightedText": text_colour_on(accent), "Link": accent, "Accent": accent}
    palette = QPalette(colours["Button"], colours["Window"])
    for role, colour in colours.items():
        palette.setColor(QPalette.ColorRole[role], colour)
    disabled = blend(colours["PlaceholderText"], colours["Window"], 0.3)
    for role in ("WindowText", "Text", "ButtonText"):
        palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[role], disabled)
    return palette


def apply_theme(theme: str) -> None:
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    application.setStyle("Fusion")
    palette = palette_of(theme)
    application.setPalette(palette)
    # Fusion outlines menus and tick boxes in a darker shade of the window, which a dark theme hides.
    palette.setBrush(QPalette.ColorRole.Window, palette.placeholderText())
    application.setPalette(palette, "QCheckBox")  # type: ignore[arg-type]  # the stub wrongly asks for bytes
    palette.setBrush(QPalette.ColorRole.Base, palette.button())
    application.setPalette(palette, "QMenu")  # type: ignore[arg-type]


class TabUnderline(QObject):
    """Underlines the chosen tab. Fusion only makes it a shade lighter, which a dark theme hides."""

    def __init__(self, tabs: QTabBar) -> None:
        super().__init__(tabs)
        tabs.installEventFilter(self)

    def eventFilter(self, tabs: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QPaintEvent) and isinstance(tabs, QTabBar)):
            return False
        tabs.paintEvent(event)
        box = tabs.tabRect(tabs.currentIndex())
        with QPainter(tabs) as painter:
            painter.fillRect(box.adjusted(1, box.height() - 3, -1, 0), tabs.palette().highlight())
        return True


class SchemeWatcher(QObject):
    """Calls `changed` when the system turns light or dark, for as long as its parent lives."""

    def __init__(self, parent: QObject, changed: Callable[[], object]) -> None:
        super().__init__(parent)
        self._changed = changed
        # Queued, since Qt applies the system's own palette after it has signalled.
        QApplication.styleHints().colorSchemeChanged.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def _tell(self) -> None:
        self._changed()


def blend(first: QColor, second: QColor, share: float) -> QColor:
    """`first` with `share` of `second` mixed in."""
    pairs = ((first.red(), second.red()), (first.green(), second.green()), (first.blue(), second.blue()))
    red, green, blue = (round(a + (b - a) * share) for a, b in pairs)
    return QColor(red, green, blue)


def translucent(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def text_colour_on(colour: QColor) -> QColor:
    brightness = 0.299 * colour.red() + 0.587 * colour.green() + 0.114 * colour.blue()
    return QColor("#14171c" if brightness > 122 else "white")


def type_colours(segments: Segments) -> dict[str, QColor]:
    """A letter always has the same colour. Other labels take the free ones in order of appearance."""
    chosen = {each.label: each.colour for each in segments}
    indices = {label: letter_index(without_piece(label)) for label in chosen}
    taken = set(indices.values())
    free = (index for index in range(2 * len(chosen) + 1) if index not in taken)
    colours = {}
    for label, index in indices.items():
        if chosen[label]:
            colours[label] = QColor(chosen[label])
        elif label.casefold() in (SILENCE, ""):
            colours[label] = NEUTRAL
        else:
            colours[label] = QColor(_SECTION_COLOURS[(next(free) if index is None else index) % 20])
    return colours


def icon(name: str) -> QIcon:
    """A toolbar icon in the colour of text."""
    palette, text = QApplication.palette(), QPalette.ColorRole.WindowText
    return _icon(name, palette.color(text).name(), palette.color(QPalette.ColorGroup.Disabled, text).name())


@cache
def _icon(name: str, colour: str, disabled_colour: str) -> QIcon:
    result = QIcon(_tinted(name, colour))
    # Qt's own disabled look only takes the colour out, which leaves white as bright as it was.
    result.addPixmap(_tinted(name, disabled_colour), QIcon.Mode.Disabled)
    return result


def _tinted(name: str, colour: str) -> QPixmap:
    drawing = (ICONS / f"{name}.svg").read_text(encoding="utf-8").replace("currentColor", colour)
    pixmap = QPixmap(80, 80)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(QByteArray(drawing.encode())).render(painter)
    return pixmap


def swatch(colour: QColor) -> QIcon:
    pixmap = QPixmap(14, 14)
    pixmap.fill(colour)
    return QIcon(pixmap)
