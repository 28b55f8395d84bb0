"""Beside a step: what it shows, its equation, its parameters, and how they differ from those in use."""

import math
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from msa_gui.affinity.recurrence import default_neighbours
from msa_gui.document.exploration import describe, parameter_names, parameter_title, value_text
from msa_gui.document.matrices import HARMONY
from msa_gui.document.steps.step import TAU, Panel
from msa_gui.pipeline.parameters import SPECS, Parameters
from msa_gui.ui.context import Context, StepChoice
from msa_gui.ui.controls import (
    JumpSlider,
    combo_box,
    fill_layout,
    plain_label,
    push_button,
    quiet_label,
    stacked,
)

_WIDTH = 250  # pixels
_NOTCHES = 20  # to a factor of ten, on the slider of a weight
_PAUSE = 150  # milliseconds that a slider must rest before the step is computed again


class ParameterSlider(QWidget):
    """One number of a parameter, which may have several. Weights are on a logarithmic scale."""

    def __init__(self, context: Context, name: str, part: int | None = None) -> None:
        super().__init__()
        self._document, self._name, self._part, spec = context.document, name, part, SPECS[name]
        self._is_log, self._scale = (
            spec.kind != "integer" and spec.high >= 10,
            1 if spec.kind == "integer" else 100,
        )
        title = parameter_title(name).replace("λ", "λ" if part is None else f"λ{part + 1}")
        low, high = self._position(spec.low), self._position(spec.high)
        self.slider = JumpSlider(
            title, low + (self._value(low) < spec.low), high - (self._value(high) > spec.high)
        )
        self.readout = plain_label()
        if self._is_log:  # on one line, since there may be nine
            self.slider.setFixedWidth(_WIDTH // 3)
            self.readout.setFixedWidth(self.fontMetrics().horizontalAdvance("0.0001"))
            fill_layout(QHBoxLayout(self), (plain_label(title), 1), self.slider, self.readout, spacing=4)
        else:
            heading = fill_layout(QHBoxLayout(), plain_label(title), 1, self.readout)
            fill_layout(QVBoxLayout(self), heading, self.slider, spacing=0)
        self.setToolTip(spec.help)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE)
        self._pause.timeout.connect(self._apply)
        self.slider.valueChanged.connect(self._on_moved)

    def _position(self, value: float) -> int:
        return round(math.log10(value) * _NOTCHES if self._is_log else value * self._scale)

    def _value(self, position: int) -> float:
        return float(f"{10 ** (position / _NOTCHES):.2g}") if self._is_log else position / self._scale

    def _on_moved(self, position: int) -> None:
        self.readout.setText(value_text(self._value(position)))
        self._pause.start()

    def _apply(self) -> None:
        value: Any = self._value(self.slider.value())
        if self._part is not None:
            parts = getattr(self._document.matrix_parameters, self._name)
            value = (*parts[: self._part], value, *parts[self._part + 1 :])
        self._document.exploration.try_parameters(**{self._name: value})

    def show_value(self, value: Any, *, automatic: bool) -> None:
        if not self._pause.isActive():
            number = value if self._part is None else value[self._part]
            with QSignalBlocker(self.slider):
                self.slider.setValue(self._position(number))
            self.readout.setText(value_text(number) + " (auto)" * automatic)


def _wrapped(label: QLabel) -> QLabel:
    label.setWordWrap(True)
    return label


class StepPanel(QWidget):
    """Its controls change the parameters being tried, which the sections take only from `use`."""

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._document, self._exploration = (
            context,
            context.document,
            context.document.exploration,
        )
        self._choice: StepChoice | None = None
        self.controls: dict[str, list[QWidget]] = {}
        self.text, self.source = _wrapped(QLabel()), _wrapped(quiet_label())
        self.text.setTextFormat(Qt.TextFormat.RichText)
        self._controls = stacked(spacing=2)
        self.lag = QCheckBox("Time-lag form")
        self.lag.setToolTip("Each row compares the song with itself that much earlier, so repeats run level")
        self.explain = push_button("What explains a beat?", context.explanation_requested.emit)
        self.explain.setToolTip(
            "Show one column of Z along the timeline, for ridge, elastic net and l1 together"
        )
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        parts = (self.text, self.source, self._controls, self.lag, self.explain, 1)
        scroll.setWidget(stacked(*parts, margins=(4, 4, 6, 0), spacing=6))
        self.difference = _wrapped(quiet_label())
        tip = "Analyse the song with this method and these settings. You can undo it."
        self.use = push_button("Use these", self._use, tip)
        self.reset = push_button("Reset", self._exploration.drop_trial, "Back to the settings in use")
        self.save = push_button("Save…", tooltip="Save this step as a figure")
        buttons = fill_layout(QHBoxLayout(), self.use, self.reset, self.save, spacing=4)
        for button in (self.use, self.reset, self.save):
            button.setMinimumWidth(60)
        self.lag.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        fill_layout(QVBoxLayout(self), (scroll, 1), self.difference, buttons, margins=(0, 0, 4, 2), spacing=4)
        self.setFixedWidth(_WIDTH)
        self._document.settings_changed.connect(self._refresh)
        context.tasks.changed.connect(self._refresh)

    def show_step(self, choice: StepChoice) -> None:
        self._choice, step = choice, choice.step
        equation = f"<p><i>{step.equation}</i></p>" if step.equation else ""
        self.text.setText(f"<b>{step.title}</b><br>{step.sentence}{equation}")
        self.source.setText(step.source)
        self.explain.setVisible(step.name == "Z")
        self._refresh()

    def _use(self) -> None:
        if self._choice:
            self._document.use_explored(self._choice.method)

    def _refresh(self) -> None:
        if not self._choice:
            return
        (method, step, _), features = self._choice, self._exploration.features
        if (names := parameter_names(step.parameters, features)) != list(self.controls):
            self._build_controls(names)
        for name, controls in self.controls.items():
            self._show_value(name, controls, self._document.matrix_parameters)
        shown = self._document.results.get(step.result(method))
        if shown is not None:
            self.lag.setVisible(isinstance(shown, tuple) and all(map(_is_matrix, shown)))
        differences = self._exploration.differences(method, self._document.parameters)
        self.difference.setText(
            f"Not in use for the sections: {describe(differences)}."
            if differences
            else "These settings are in use."
        )
        self.use.setEnabled(bool(differences))
        self.reset.setEnabled(bool(self._exploration.trial))

    def _build_controls(self, names: list[str]) -> None:
        for control in (each for controls in self.controls.values() for each in controls):
            control.hide()
            control.deleteLater()
        self.controls = {name: self._controls_for(name) for name in names}
        if layout := self._controls.layout():
            for control in (each for controls in self.controls.values() for each in controls):
                layout.addWidget(control)

    def _controls_for(self, name: str) -> list[QWidget]:
        spec = SPECS[name]
        control: QWidget
        if spec.kind == "switch":
            control = box = QCheckBox(spec.title)
            box.clicked.connect(partial(self._try, name))
        elif spec.kind == "choice":
            control = choices = combo_box(map(str, spec.choices), name=spec.title)
            choices.textActivated.connect(partial(self._try, name))
        else:
            parts = range(3) if spec.kind == "weights" else [None]
            return [ParameterSlider(self._context, name, part) for part in parts]
        control.setToolTip(spec.help)
        control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return [control]

    def _try(self, name: str, value: object) -> None:
        self._exploration.try_parameters(**{name: value})

    def _show_value(self, name: str, controls: list[QWidget], parameters: Parameters) -> None:
        value = getattr(parameters, name)
        for control in controls:
            if isinstance(control, ParameterSlider):
                control.show_value(self._automatic(name) if value is None else value, automatic=value is None)
            elif isinstance(control, QCheckBox):
                control.setChecked(value)
            elif isinstance(control, QComboBox):
                control.setCurrentText(str(value))

    def _automatic(self, name: str) -> float:
        if name == "tau":
            return self._document.results.get(TAU) or SPECS[name].low
        harmony = self._document.results.get(HARMONY)
        return default_neighbours(len(harmony[0]) if harmony else 1)


def _is_matrix(panel: Panel) -> bool:
    return not panel.picture.row_labels
