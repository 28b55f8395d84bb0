"""The Parameters panel, built from the table of parameters."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QSignalBlocker, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from msa_gui.document.document import Document
from msa_gui.document.work import BEAT_SETTINGS
from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import SPECS, Parameters, Spec, is_used_by
from msa_gui.ui.controls import combo_box, fill_layout, push_button
from msa_gui.ui.keyboard.focus import has_ring
from msa_gui.ui.matrices.tabs import FEATURE_SETS, feature_title

_GROUP_TIPS = {
    "Laplacian": "For the Laplacian method and its lane",
    "Normalised cuts": "For the Affinities tab, and every method but Fused and Laplacian",
}
_ALL = "all"
_LISTED = {name: spec for name, spec in SPECS.items() if spec.group}


class _NumberBox(QDoubleSpinBox):
    """One step below the least value stands for automatic, where the parameter has that."""

    def __init__(self, spec: Spec, automatic: bool) -> None:
        whole = spec.kind == "integer"
        super().__init__(decimals=0 if whole else 3, singleStep=1 if whole else 0.05)
        self._low = spec.low
        self.setRange(spec.low - (automatic and (1 if whole else spec.low)), spec.high)
        self.setSpecialValueText("auto" if automatic else "")
        self.setKeyboardTracking(False)
        self.setMinimumWidth(44)
        if spec.kind == "weights":
            self.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)

    def textFromValue(self, value: float) -> str:
        return self.locale().toString(value, "g", 6)

    def setting(self) -> float | None:
        return self.value() if self.value() >= self._low else None


class ParameterPanel(QWidget):
    """A collapsible form with editors for each parameter."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.editors: dict[str, list[QWidget]] = {}
        self._choices: dict[str, list[Any]] = {}
        self.labels: dict[str, QLabel] = {}
        self._headings: dict[str, QLabel] = {}
        self._form = QFormLayout()
        self._method = ""  # that the filter was last set to
        self.method_filter = combo_box(
            tooltip="Whose settings are listed. Changed ones are always listed.", name="Settings of"
        )
        for name, title in [*((name, each.title) for name, each in METHODS.items()), (_ALL, "All methods")]:
            self.method_filter.addItem(title, name)
        self.method_filter.activated.connect(self._refresh)
        self.fold = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.fold.setText("Parameters")
        self.fold.setToolTip("Every setting of the analysis. Most songs need none changed.")
        self.fold.setCheckable(True)
        tip = "Back to the defaults. The method, the beats and your sections stay."
        self.reset = push_button("Reset", lambda: self._reset(*self.editors.keys() - BEAT_SETTINGS), tip)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        header = fill_layout(QHBoxLayout(), self.fold, 1, self.reset)
        fill_layout(QVBoxLayout(self), header, (self._scroll, 1), spacing=2)
        self._scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for control in (self.fold, self.method_filter):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.fold.toggled.connect(self._unfold)
        document.settings_changed.connect(self._refresh)
        self._unfold(False)

    def _unfold(self, shown: bool) -> None:
        if shown and not self.editors:  # most people never open it, so start-up does not pay for it
            self._build()
        self.fold.setArrowType(Qt.ArrowType.DownArrow if shown else Qt.ArrowType.RightArrow)
        self._scroll.setVisible(shown)
        self.reset.setVisible(shown)
        self.setMaximumHeight(16777215 if shown else self.fold.sizeHint().height())

    def _build(self) -> None:
        page = QWidget()
        page.setLayout(form := self._form)
        form.addRow("Settings of", self.method_filter)
        form.setContentsMargins(8, 4, 6, 6)
        form.setVerticalSpacing(4)
        for name, spec in _LISTED.items():
            if (group := spec.group) not in self._headings:
                heading = self._headings[group] = QLabel(f"<b>{group}</b>")
                heading.setToolTip(_GROUP_TIPS.get(group, ""))
                heading.setContentsMargins(0, 6, 0, 0)
                form.addRow(heading)
            self.editors[name] = self._editors(name, spec)
            label = self.labels[name] = QLabel()
            label.linkActivated.connect(lambda link: self._reset(link))
            for widget in (label, *self.editors[name]):
                # A symbol, as in k: or w:, stays in lower case.
                widget.setToolTip(spec.help if spec.help[1] == ":" else spec.help[0].upper() + spec.help[1:])
            for number, editor in enumerate(self.editors[name], 1):
                editor.setAccessibleName(spec.title + f" {number}" * (len(self.editors[name]) > 1))
                is_typed = isinstance(editor, QAbstractSpinBox)
                editor.setFocusPolicy(Qt.FocusPolicy.StrongFocus if is_typed else Qt.FocusPolicy.TabFocus)
                editor.installEventFilter(self)
            form.addRow(label, fill_layout(QHBoxLayout(), *self.editors[name], spacing=2))
        self._scroll.setWidget(page)
        self._refresh()

    def _editors(self, name: str, spec: Spec) -> list[QWidget]:
        changed = partial(self._changed, name)
        if spec.kind == "switch":
            switch = QCheckBox()
            switch.toggled.connect(changed)
            return [switch]
        if spec.kind in ("choice", "features"):
            box = combo_box()
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            if spec.kind == "features":
                self._choices[name] = [None, *FEATURE_SETS]
                box.addItems(["method's best", *map(feature_title, FEATURE_SETS)])
                box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
            else:
                self._choices[name] = [*spec.choices]
                box.addItems([each if isinstance(each, str) else f"{each:g}" for each in spec.choices])
            box.currentIndexChanged.connect(changed)
            return [box]
        automatic = getattr(Parameters, name) is None
        numbers = [_NumberBox(spec, automatic) for _ in range(3 if spec.kind == "weights" else 1)]
        for number in numbers:
            number.valueChanged.connect(changed)
        return [*numbers]

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """The wheel scrolls the panel, not whichever value happens to pass under it."""
        if event.type() == QEvent.Type.Wheel:
            event.ignore()
            return True
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if event.type() == QEvent.Type.ShortcutOverride:  # here it ends typing, and plays nothing
                event.accept()
                return True
            if event.type() == QEvent.Type.KeyRelease and not has_ring(watched):
                self.window().setFocus()
        return False

    def _changed(self, name: str, *_: object) -> None:
        values: list[Any] = []
        for editor in self.editors[name]:
            if isinstance(editor, QCheckBox):
                values.append(editor.isChecked())
            elif isinstance(editor, QComboBox):
                values.append(self._choices[name][editor.currentIndex()])
            elif isinstance(editor, _NumberBox):
                values.append(editor.setting())
        self._document.set_parameters(**{name: values[0] if len(values) == 1 else values})

    def _reset(self, *names: str) -> None:
        self._document.set_parameters(**{name: getattr(Parameters, name) for name in names})

    def _show_rows(self, changed: list[str]) -> None:
        method, groups = self.method_filter.currentData(), set()
        for name, label in self.labels.items():
            title = SPECS[name].title
            undo = f"<a href='{name}' style='text-decoration: none'>↺</a>"
            label.setText(f"<b>{title}</b> {undo}" if name in changed else title)
            label.setStatusTip("Changed. Click ↺ to go back to the default." if name in changed else "")
            shown = method == _ALL or name in changed or is_used_by(method, name)
            self._form.setRowVisible(label, shown)
            groups |= {SPECS[name].group} if shown else set()
        for group, heading in self._headings.items():
            self._form.setRowVisible(heading, group in groups)

    def _refresh(self) -> None:
        parameters = self._document.parameters
        changed = [name for name in _LISTED if getattr(parameters, name) != getattr(Parameters, name)]
        count = len(set(changed) - set(BEAT_SETTINGS))  # those are corrections, which Reset leaves
        self.fold.setText(f"Parameters ({count} changed)" if count else "Parameters")
        self.reset.setEnabled(bool(count))
        if parameters.method != self._method and self.method_filter.currentData() != _ALL:
            self.method_filter.setCurrentIndex(self.method_filter.findData(parameters.method))
        self._method = parameters.method
        self._show_rows(changed)
        for name, editors in self.editors.items():
            setting = getattr(parameters, name)
            for editor, value in zip(editors, setting if len(editors) > 1 else [setting], strict=True):
                with QSignalBlocker(editor):
                    if isinstance(editor, QCheckBox):
                        editor.setChecked(value)
                    elif isinstance(editor, QComboBox):
                        editor.setCurrentIndex(self._choices[name].index(value))
                    elif isinstance(editor, _NumberBox):
                        editor.setValue(editor.minimum() if value is None else value)
