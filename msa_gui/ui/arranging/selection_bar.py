"""What can be done with the block, section, seam or loop that is selected."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from msa_gui.annotations.arrangement import covers
from msa_gui.annotations.model import Segment
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import display_name
from msa_gui.document.editing.arranging import Arranger
from msa_gui.ui.arranging.audition import Audition
from msa_gui.ui.arranging.lane import ArrangementLane
from msa_gui.ui.arranging.marks import seam_text
from msa_gui.ui.context import Context
from msa_gui.ui.controls import HintLabel, fill_layout, push_button

_INVITATION = "Type a length and press Fit. Or click a section above to drop or repeat it, or drag it."
_WISH_TIPS = {"pinned": "Fit keeps this section whole", "banned": "Fit leaves this section out"}


class SelectionBar(QWidget):
    """Buttons for the selection, and a sentence about it."""

    def __init__(
        self, context: Context, arranger: Arranger, lane: ArrangementLane, audition: Audition,
        export_loop: Callable[[], object],
    ) -> None:  # fmt: skip
        super().__init__()
        self._document, self._seams = context.document, context.document.seams
        self._arranger, self._lane, self._audition = arranger, lane, audition
        self.sentence = HintLabel("")
        actions: dict[str, tuple[Callable[[], object], str]] = {
            "Drop": (self.drop, "Take this section out (Delete)"),
            "Repeat": (self._repeat, "Play this section twice"),
            "Earlier": (partial(self._move_by, -1), "Play it before the section on its left"),
            "Later": (partial(self._move_by, 1), "Play it after the section on its right"),
            "Add at the end": (self._add, "Put this passage into the arrangement"),
            "Pin": (partial(self._wish, "pinned"), _WISH_TIPS["pinned"]),
            "Ban": (partial(self._wish, "banned"), _WISH_TIPS["banned"]),
            "Hear it": (lambda: audition.play_seam(self._seams.selected or 0), "Play across the seam"),
            "Try another": (self._try_another, "The next best seam that keeps the length"),
            "Export the loop…": (export_loop, "Write it with the tags by which games loop it"),
        }
        self.buttons: dict[str, QPushButton] = {
            name: push_button(name, *each) for name, each in actions.items()
        }
        fill_layout(QHBoxLayout(self), *self.buttons.values(), (self.sentence, 1), spacing=6)
        self.setFixedHeight(self.buttons["Drop"].sizeHint().height())

    @property
    def _section(self) -> Segment | None:
        """The block, or else what is selected in the timeline."""
        if self._lane.selected is not None:
            return self._lane.blocks[self._lane.selected]
        return self._document.lanes.selection.segment if self._document.lanes.selection else None

    def refresh(self) -> None:
        seams, section, block = self._seams, self._section, self._lane.selected
        shown: tuple[str, ...] = ()
        text = (
            _INVITATION if not seams.jumps else "Click a seam's mark to hear it, or a section to change it."
        )
        if seams.selected is not None:
            shown = ("Hear it", "Export the loop…" if seams.loop else "Try another")
            text = f"{seam_text(seams, seams.jumps[seams.selected])}."
            if seams.loop:
                text = f"A loop of {clock_text(seams.loop[1] - seams.loop[0])}. {text}"
        elif section:
            shown = ("Add at the end",) if block is None else ("Drop", "Repeat", "Earlier", "Later")
            shown += ("Pin", "Ban")
            name = one_line(display_name(section)) or "The passage"
            text = f"{name}, {clock_text(section.start)} to {clock_text(section.end)} in the song."
            text += " Fit keeps what you pin, and leaves out what you ban."
            for verb, kind in (("Pin", "pinned"), ("Ban", "banned")):
                is_set = covers(getattr(self._document.work.wishes, kind), (section.start, section.end))
                self.buttons[verb].setText(f"Un{verb.lower()}" if is_set else verb)
        for name, button in self.buttons.items():
            button.setVisible(name in shown)
        self.sentence.setText(text)
        self._lane.setAccessibleDescription(text)

    def drop(self) -> None:
        if (index := self._lane.selected) is not None:
            self._arranger.drop(index)

    def _repeat(self) -> None:
        if (index := self._lane.selected) is not None:
            self._arranger.repeat(index)
            self._lane.block_chosen.emit(index, False)

    def _move_by(self, step: int) -> None:
        if (index := self._lane.selected) is not None and 0 <= index + step < len(self._lane.blocks):
            self._lane.block_moved.emit(index, index + step)

    def _add(self) -> None:
        if section := self._section:
            self._arranger.insert(len(self._lane.blocks), section)
            self._lane.block_chosen.emit(len(self._lane.blocks) - 1, False)

    def _wish(self, kind: str) -> None:
        if section := self._section:
            self._arranger.toggle_wish(kind, (section.start, section.end))

    def _try_another(self) -> None:
        if (seam := self._seams.selected) is not None and self._arranger.try_another(seam):
            self._audition.play_seam(seam)
