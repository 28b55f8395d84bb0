"""Finish from here: proposing the rest of the user's sections, for them to accept."""

from dataclasses import replace
from functools import partial

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.model import MIN_DURATION, Segments
from msa_gui.annotations.phrases import fit_phrases
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.document.document import Document
from msa_gui.document.lane import PROPOSAL
from msa_gui.document.tasks import Priority, Task, TaskRunner
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner

_TOPIC = "proposal"
_BEGUN = 6.0  # seconds into a section, before which it says nothing of its music


def _proposal(runner: Runner, plan: Plan, given: Segments, has_just_begun: bool) -> Segments:
    """A last section that has just begun runs to the boundary that would be proposed without it."""
    from msa_gui.pipeline.completion import completion_stage

    if not has_just_begun:
        return runner.get(completion_stage(plan, given))
    before, last = given[:-1], given[-1]
    ends = (each.end for each in runner.get(completion_stage(plan, before)) if each.end > last.start + _BEGUN)
    last = fit_phrases(replace(last, end=next(ends, last.end)), last.phrases)
    return (last, *runner.get(completion_stage(plan, (*before, last))))


class Finisher:
    """The proposal has a lane of its own for as long as its notice is shown."""

    def __init__(self, document: Document, tasks: TaskRunner) -> None:
        self._document, self._tasks = document, tasks
        document.notices.changed.connect(self._follow_notice)
        document.song_changed.connect(self._cancel)
        document.work_changed.connect(self._cancel)

    @property
    def is_possible(self) -> bool:
        return bool(self._document.work.annotation and self._document.analysis)

    def _cancel(self) -> None:
        self._tasks.cancel(*self._tasks.running(Priority.PROPOSAL))

    def _follow_notice(self) -> None:
        if _TOPIC not in self._document.notices.shown and self._document.lanes.segments(PROPOSAL):
            self._document.lanes.show_proposal(())

    def propose(self) -> None:
        """What lies before the playhead is taken as right, and so is every section marked by ear."""
        document, sections = self._document, self._document.sections
        time = snapping.snap(document.playhead, document.beats, document.snap, 0, document.duration)
        if not any(each.suggestion for each in sections) and sections[-1].end > document.duration - _BEGUN:
            time = max(time, sections[-1].start + _BEGUN / 4)
        halves = edits.split(sections, time)
        if given := tuple(each for each in halves if each.end < time + MIN_DURATION):
            has_just_begun = len(halves) > len(sections) and given[-1].duration < _BEGUN
            work = partial(_proposal, document.results.runner, document.plan(), given, has_just_begun)
            failed = partial(document.notices.error, _TOPIC)
            self._tasks.replace(Task(Priority.PROPOSAL, work, self._show, failed, "Proposing the rest"))
        else:
            document.hint("Put the playhead where your own sections stop, such as after the first chorus.")

    def _show(self, proposal: Segments) -> None:
        document = self._document
        if not proposal:
            document.hint("Nothing follows the playhead. Put it where your own sections stop.")
        elif self.is_possible:
            count, start = plural(len(proposal), "section"), clock_text(proposal[0].start)
            text = f"The Proposed lane has {count} from {start} on. Click one to hear it; K takes it alone."
            document.notices.tell(_TOPIC, text, "Accept all", partial(self._accept, proposal))
            document.lanes.show_proposal(proposal)

    def _accept(self, proposal: Segments) -> None:
        document = self._document
        finished = edits.continue_with(document.sections, proposal)
        document.commit("Finish from here", replace(document.work, annotation=finished))
