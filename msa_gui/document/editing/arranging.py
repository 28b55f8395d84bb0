"""Editing the arrangement: by hand, or by fitting it to a length."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from msa_gui.annotations.arrangement import (
    Arrangement,
    Passage,
    Wishes,
    arrangement_of,
    blocks_of,
    covers,
    without,
)
from msa_gui.annotations.model import Segment, Segments
from msa_gui.annotations.text.times import clock_text
from msa_gui.arranging.costs import JumpCosts
from msa_gui.arranging.fitting import Fits, Fitter, fits, tolerance_for
from msa_gui.arranging.reports import shortfall, summary
from msa_gui.document.document import Document
from msa_gui.document.tasks import Priority, Task, TaskRunner

_TOPIC = "fit"


class Arranger:
    """Each change is one step of undo. A block is a section, or part of one, where it is played."""

    def __init__(self, document: Document, tasks: TaskRunner) -> None:
        self._document, self._seams, self._tasks = document, document.seams, tasks
        self.choices: tuple[Arrangement, ...] = ()  # for the length last asked for
        self._length: float | None = None
        self._other_seams: tuple[int, list[Arrangement]] = (0, [])  # those that `try_another` goes through
        self._fitted_work = document.work  # when the last fit began
        document.song_changed.connect(self._forget)
        document.work_changed.connect(self._cancel_outdated_fit)
        document.work_changed.connect(partial(document.notices.dismiss, _TOPIC))

    def _forget(self) -> None:
        self.choices, self._length = (), None
        self._tasks.cancel(*self._tasks.running(Priority.FIT))

    def _cancel_outdated_fit(self) -> None:
        """Its result would overwrite an undo, or ignore a new pin or new bars."""
        if (running := self._tasks.running(Priority.FIT)) and self._document.work != self._fitted_work:
            self._tasks.cancel(*running)
            self._document.hint("Fitting was stopped by that change. Press Fit again.")

    @property
    def blocks(self) -> Segments:
        return blocks_of(self._seams.arrangement, self._document.sections)

    def use(self, arrangement: Arrangement | None, title: str = "Fit to a length") -> None:
        self._tasks.cancel(*self._tasks.running(Priority.FIT))
        self._document.commit(title, replace(self._document.work, arrangement=arrangement))

    def reset(self) -> None:
        self._forget()
        work = replace(self._document.work, arrangement=None, wishes=Wishes())
        self._document.commit("Reset the arrangement", work)

    # By hand

    def _use_blocks(self, title: str, blocks: Sequence[Segment]) -> None:
        old, new = self._seams.arrangement, arrangement_of((each.start, each.end) for each in blocks)
        if new.passages != old.passages:
            self._length = None
            self.use(replace(new, fade=old.fade * (new.passages[-1][1] == old.passages[-1][1])), title)

    def drop(self, index: int) -> None:
        if len(blocks := self.blocks) > 1:
            self._use_blocks("Drop a section", blocks[:index] + blocks[index + 1 :])
        else:
            self._document.hint("An arrangement needs at least one section.")

    def insert(self, index: int, section: Segment) -> None:
        blocks = self.blocks
        self._use_blocks("Add a section", (*blocks[:index], section, *blocks[index:]))

    def repeat(self, index: int) -> None:
        blocks = self.blocks
        self._use_blocks("Repeat a section", blocks[: index + 1] + blocks[index:])

    def move(self, index: int, to: int) -> None:
        """`to` is its index afterwards."""
        blocks = list(self.blocks)
        blocks.insert(to, blocks.pop(index))
        self._use_blocks("Move a section", blocks)

    def toggle_wish(self, kind: str, passage: Passage) -> None:
        """`kind` is "pinned" or "banned". No moment is both."""
        work = self._document.work
        was_set = covers(getattr(work.wishes, kind), passage)
        kept = {name: without(each, passage) for name, each in vars(work.wishes).items()}
        kept[kind] = tuple(sorted((*kept[kind], *[passage] * (not was_set))))
        verb = {"pinned": "pin", "banned": "ban"}[kind]
        self.choices = ()
        self._document.commit(
            f"{'un' * was_set}{verb} a section".capitalize(), replace(work, wishes=Wishes(**kept))
        )
        self._document.hint("Press Fit for this to take effect.")

    # To a length

    def fit(self, length: float, *, exact: bool) -> None:
        """In a task. The best edit becomes the arrangement, and `choices` has it with the others."""
        document, wishes, boundaries = self._document, self._document.work.wishes, self._seams.boundaries
        find_costs = partial(document.results.runner.get, self._seams.stage(document.plan()))

        def search() -> tuple[JumpCosts, Fits]:
            costs = find_costs()
            return costs, fits(costs.preferring(boundaries), length, wishes, exact=exact)

        def take(found: tuple[JumpCosts, Fits]) -> None:
            costs, edits, faded = found[0], found[1].edits, found[1].faded
            self.choices, self._length = (*edits, *filter(None, [faded])), length
            if edits:
                self.use(edits[0])
                document.hint(f"The arrangement is now {summary(edits[0], costs)}.")
            self._seams.select()
            if text := shortfall(edits[0] if edits else None, costs, length, wishes):
                offer = f"Fade out at {clock_text(length)}" if faded else ""
                document.notices.tell(_TOPIC, text, offer, partial(self.use, faded) if faded else None)

        self._fitted_work = document.work
        document.notices.dismiss(_TOPIC)
        failed = partial(document.notices.error, _TOPIC)
        self._tasks.replace(Task(Priority.FIT, search, take, failed, "Fitting to the length"))

    def try_another(self, seam: int) -> bool:
        """Replace one jump with the next best that keeps the length. False if there is none."""
        arrangement, costs = self._seams.arrangement, self._seams.costs
        if self._other_seams[0] != seam or arrangement not in self._other_seams[1][1:]:
            found: list[Arrangement] = []
            if costs:
                tolerance = tolerance_for(arrangement.duration, exact=bool(arrangement.exact_length))
                length = arrangement.exact_length or self._length or arrangement.duration
                length = length if abs(length - arrangement.duration) <= tolerance else arrangement.duration
                fitter = Fitter(costs.preferring(self._seams.boundaries), length, self._document.work.wishes)
                found = fitter.other_seams(arrangement, seam, tolerance)
            self._other_seams = (seam, [arrangement, *(each for each in found if each != arrangement)])
        options = self._other_seams[1]
        if len(options) == 1:
            self._document.hint("There is no other place for this seam that keeps the length.")
            return False
        index = (options.index(arrangement) + 1) % len(options)
        self.use(options[index], "Try another seam")
        self._document.hint(f"Place {index + 1} of {len(options)} for this seam. Undo goes back one.")
        self._seams.select(seam)
        return True
