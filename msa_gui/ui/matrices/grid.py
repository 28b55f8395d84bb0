"""The Affinities tab: a card for each method."""

import math
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QContextMenuEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from msa_gui.ui.context import Context
from msa_gui.ui.controls import popup_menu
from msa_gui.ui.matrices.cards import CARD_TITLES, Card
from msa_gui.ui.matrices.plots import after_importing_pyqtgraph
from msa_gui.ui.timeline.rulers import RowRuler

GAP, MIN_HEIGHT = 4, 130  # pixels


class CardGrid(QWidget):
    """Lays cards out in whichever grid makes their squares largest."""

    figure_requested = Signal(str)
    steps_requested = Signal(str)
    enlarged_changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._tasks = context.tasks
        self.cards = {name: Card(context, name) for name in CARD_TITLES}
        self.hidden_cards: set[str] = set()
        self.enlarged: str | None = None
        self.setMinimumHeight(MIN_HEIGHT)
        for card in self.cards.values():
            card.setParent(self)
            card.enlarge_toggled.connect(self.toggle_enlarged)

    def toggle_enlarged(self, name: str) -> None:
        self.enlarged = None if self.enlarged == name else name
        self.enlarged_changed.emit()
        self.arrange()
        if self.enlarged:  # until then the small plot stands in, drawn large
            after_importing_pyqtgraph(self._tasks, self._build_large_plot)

    def _build_large_plot(self) -> None:
        if self.enlarged:
            self.cards[self.enlarged].build_large_plot()
            self.arrange()

    def arrange(self) -> None:
        if self.enlarged in self.hidden_cards:
            self.toggle_enlarged(self.enlarged)
            return
        shown = [
            card
            for name, card in self.cards.items()
            if name not in self.hidden_cards and self.enlarged in (None, name)
        ]
        if self.enlarged and shown[0].large_plot:
            shown[0].arrange_large(self.size())
            shown[0].move((self.width() - shown[0].width()) // 2, 0)
        else:
            self._arrange_small(shown)
        for card in self.cards.values():
            card.enlarge.set_icon(*(("close", "Show all") if self.enlarged else ("enlarge", "Enlarge")))
            card.enlarge.setAccessibleDescription(card.plot.accessibleName())
            card.setVisible(card in shown)

    def _arrange_small(self, shown: list[Card]) -> None:
        extra = Card.EXTRA_HEIGHT

        def side(columns: int) -> int:
            rows = math.ceil(len(shown) / columns)
            return min((self.width() - RowRuler.WIDTH) // columns - GAP, self.height() // rows - extra - 2)

        columns = max(range(len(shown), 0, -1), key=side)
        size = max(side(columns), 40)
        spare = self.width() - RowRuler.WIDTH - columns * (size + GAP)
        gap = GAP + min(spare // columns, 24)
        left = (self.width() - RowRuler.WIDTH - columns * (size + gap) + gap - GAP) // 2
        for index, card in enumerate(shown):
            row, column = divmod(index, columns)
            card.arrange(size, row_ruler=column == 0)
            card.move(left + (column and RowRuler.WIDTH + column * (size + gap)), row * (size + extra + 2))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.arrange()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        for name, card in self.cards.items():
            if card.isVisible() and card.geometry().contains(event.pos()):
                menu = popup_menu(self)
                menu.addAction("Show all" if self.enlarged else "Enlarge", card.enlarge.click)
                menu.addAction("See it step by step", partial(self.steps_requested.emit, name))
                menu.addAction("Save as a figure…", partial(self.figure_requested.emit, name))
                menu.popup(event.globalPos())
