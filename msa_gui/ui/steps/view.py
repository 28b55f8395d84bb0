"""The chain of a method's steps, over the chosen step and the panel that explains it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QHideEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QToolButton, QVBoxLayout, QWidget

from msa_gui.document.steps import steps_of
from msa_gui.ui.context import Context, StepChoice
from msa_gui.ui.controls import fill_layout, popup_menu, quiet_label
from msa_gui.ui.figures import STEP
from msa_gui.ui.steps.canvas import StepCanvas
from msa_gui.ui.steps.panel import StepPanel

_FIRST_STEPS = ("Y Yᵀ", "Z", "Distance", "Boundary odds")  # what sets each method apart
_LONGEST_CHAIN = 8


class StepsView(QWidget):
    """While it is visible, the document keeps the chosen step computed."""

    figure_requested = Signal(str)

    def __init__(self, context: Context, method: str) -> None:
        super().__init__()
        self._context, self._exploration = context, context.document.exploration
        self._method, self._index = "", 0
        self.canvas, self.panel = StepCanvas(context), StepPanel(context)
        self.buttons = [QToolButton() for _ in range(_LONGEST_CHAIN)]
        self._arrows = [quiet_label("\u203a" if index else "") for index in range(_LONGEST_CHAIN)]
        chain, group = fill_layout(QHBoxLayout(), margins=(6, 0, 0, 0), spacing=3), QButtonGroup(self)
        for index, (arrow, button) in enumerate(zip(self._arrows, self.buttons, strict=True)):
            button.setCheckable(True)
            button.setAutoRaise(True)
            button.setMinimumWidth(30)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(partial(self._show_step, index))
            group.addButton(button)
            chain.addWidget(arrow)
            chain.addWidget(button)
        chain.addStretch()
        left = fill_layout(QVBoxLayout(), chain, (self.canvas, 1), spacing=2)
        row = fill_layout(QHBoxLayout(self), left, self.panel, spacing=4)
        row.setStretch(0, 1)
        self.panel.lag.toggled.connect(lambda: self._show_step(self._index))
        self.panel.save.clicked.connect(partial(self.figure_requested.emit, STEP))
        self.show_method(method)

    @property
    def choice(self) -> StepChoice:
        return StepChoice(self._method, steps_of(self._method)[self._index], self.panel.lag.isChecked())

    def show_method(self, method: str) -> None:
        """At the step of the same name, so that methods can be compared."""
        if method == self._method:
            return
        wanted = (
            ({"Z": "Distance", "Distance": "Z"}.get(name := self.choice.step.name), name)
            if self._method
            else ()
        )
        self._method, steps = method, steps_of(method)
        for index, (arrow, button) in enumerate(zip(self._arrows, self.buttons, strict=True)):
            arrow.setVisible(index < len(steps))
            button.setVisible(index < len(steps))
        for button, step in zip(self.buttons, steps, strict=False):
            button.setText(step.name)
            button.setToolTip(step.title)
        names = [each.name for each in steps]
        self._show_step(next((names.index(each) for each in (*wanted, *_FIRST_STEPS) if each in names), 0))

    def _show_step(self, index: int) -> None:
        self._index = index
        for each, button in enumerate(self.buttons):
            font = button.font()
            font.setBold(each == index)
            button.setFont(font)
        self.buttons[index].setChecked(True)
        self.panel.show_step(self.choice)
        self._request(self.isVisible())
        self.canvas.show_step(self.choice)

    def _request(self, wanted: bool) -> None:
        method, step, _ = self.choice
        self._context.step = self.choice if wanted else None
        stages = (lambda plan: step.stages(plan, method, self._exploration.features)) if wanted else None
        self._exploration.request("step", stages)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._request(True)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous() and self.window().isVisible():  # a closing window starts no work
            self._request(False)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = popup_menu(self)
        menu.addAction("Save as a figure…", self.panel.save.click)
        menu.popup(event.globalPos())
