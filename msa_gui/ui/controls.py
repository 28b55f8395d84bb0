"""Small controls that several panels use."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QModelIndex, QPersistentModelIndex, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QLabel,
    QLayout,
    QMenu,
    QPushButton,
    QSizePolicy,
    QSlider,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionSlider,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from msa_gui.ui.theme import icon

Index = QModelIndex | QPersistentModelIndex
LayoutItem = QWidget | QLayout | tuple[QWidget, int] | int
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)  # the second is the keypad's
_MIN_HINT_WIDTH = 70  # pixels: no word fits in less


def plain_label(text: str = "") -> QLabel:
    """A label that never takes its text for markup."""
    return QLabel(text, textFormat=Qt.TextFormat.PlainText)


def quiet_label(text: str = "") -> QLabel:
    """A plain label in the colour of placeholder text."""
    label = plain_label(text)
    label.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return label


def shrinkable(label: QLabel) -> QLabel:
    """Let the label be clipped rather than widen the window."""
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    return label


def draw_elided(
    painter: QPainter, box: QRect | QRectF, text: str, mode: Qt.TextElideMode = Qt.TextElideMode.ElideRight
) -> None:
    painter.drawText(box, LEFT, painter.fontMetrics().elidedText(text, mode, int(box.width())))


class HintLabel(QLabel):
    """Dim text that is elided to fit its width."""

    def __init__(self, text: str) -> None:
        super().__init__(text, textFormat=Qt.TextFormat.PlainText)
        shrinkable(self)

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.width() < _MIN_HINT_WIDTH:
            return
        with QPainter(self) as painter:
            painter.setPen(self.palette().placeholderText().color())
            draw_elided(painter, self.rect(), self.text())


class IconButton(QToolButton):
    """A flat button whose icon is recoloured with the theme."""

    def __init__(self, name: str, tooltip: str, action: Callable[[], object]) -> None:
        super().__init__(autoRaise=True)
        self.set_icon(name, tooltip)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.clicked.connect(lambda: action())

    def set_icon(self, name: str, tooltip: str) -> None:
        self._name = name
        self.setIcon(icon(name))
        self.setToolTip(tooltip)
        self.setAccessibleName(tooltip)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.setIcon(icon(self._name))
        super().changeEvent(event)


class FoldButton(IconButton):
    """A chevron that collapses a panel. Its owner calls `set_folded`."""

    def __init__(self, panel_name: str, text: str = "") -> None:
        super().__init__("unfolded", "", lambda: None)
        self._panel_name = panel_name
        self.setIconSize(QSize(14, 14))
        self.set_folded(False)
        if text:
            self.setText(text)
            self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        else:
            self.setFixedSize(20, 20)

    def set_folded(self, folded: bool) -> None:
        tooltip = f"Show {self._panel_name}" if folded else f"Fold {self._panel_name} away"
        self.set_icon("folded" if folded else "unfolded", tooltip)


def popup_menu(parent: QWidget | None) -> QMenu:
    """A pop-up that is deleted when it closes."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return menu


def push_button(text: str, action: Callable[[], object] | None = None, tooltip: str = "") -> QPushButton:
    """A click gives it no focus, so that Space stays with the transport."""
    button = QPushButton(text)
    button.setToolTip(tooltip)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        button.clicked.connect(lambda: action())
    return button


def fill_layout(
    layout: QBoxLayout,
    *items: LayoutItem,
    margins: tuple[int, int, int, int] = (0, 0, 0, 0),
    spacing: int = -1,
) -> QBoxLayout:
    """An item is a widget, a layout, a widget with its stretch, or a number for a stretching space."""
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for item in items:
        if isinstance(item, int):
            layout.addStretch(item)
        elif isinstance(item, QLayout):
            layout.addLayout(item)
        else:
            layout.addWidget(*item if isinstance(item, tuple) else (item, 0))
    return layout


def stacked(
    *items: LayoutItem, margins: tuple[int, int, int, int] = (0, 0, 0, 0), spacing: int = 0
) -> QWidget:
    """A widget that holds `items` in a column."""
    widget = QWidget()
    fill_layout(QVBoxLayout(widget), *items, margins=margins, spacing=spacing)
    return widget


class JumpSlider(QSlider):
    """Jumps to where it is clicked, and after a click leaves the arrow keys to the transport."""

    def __init__(self, name: str, low: int, high: int, tooltip: str = "") -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(low, high)
        self.setToolTip(tooltip)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength, None, self)
            along, length = round(event.position().x()) - handle // 2, self.width() - handle
            self.setValue(QStyle.sliderValueFromPosition(self.minimum(), self.maximum(), along, length))
        super().mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        option = QStyleOptionSlider()
        self.initStyleOption(option)
        with QPainter(self) as painter:
            if self.tickPosition() != QSlider.TickPosition.NoTicks:
                # Fusion's ticks are a darker shade of the window, which a dark theme hides.
                ticks = QStyleOptionSlider(option)
                ticks.subControls = QStyle.SubControl.SC_SliderTickmarks
                ticks.palette.setBrush(QPalette.ColorRole.Window, self.palette().placeholderText())
                self.style().drawComplexControl(QStyle.ComplexControl.CC_Slider, ticks, painter, self)
            option.subControls = QStyle.SubControl.SC_SliderGroove | QStyle.SubControl.SC_SliderHandle
            self.style().drawComplexControl(QStyle.ComplexControl.CC_Slider, option, painter, self)


class _ListItemDelegate(QStyledItemDelegate):
    """Taller items, and a border around the list, which Fusion's dark one lacks."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(option, index) + QSize(0, 6)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        painter.save()
        painter.setClipRect(option.rect)
        painter.setPen(option.palette.placeholderText().color())
        painter.drawRect(painter.window().adjusted(0, 0, -1, -1))
        painter.restore()


def combo_box(items: Iterable[str] = (), tooltip: str = "", *, name: str = "") -> QComboBox:
    """Fusion would fill its list with the shade that the theme gives to the borders of menus."""
    box = QComboBox()
    box.setItemDelegate(_ListItemDelegate(box))
    box.setAccessibleName(name)
    # On Linux, Qt tells a screen reader the current item in place of the name.
    box.setAccessibleDescription(". ".join(filter(None, (name, tooltip))))
    box.addItems(list(items))
    box.setToolTip(tooltip)
    return box
