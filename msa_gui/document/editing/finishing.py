"""Finish from here: proposing the rest of the user's sections, for them to accept."""

from dataclasses import replace
from functools import partial

from msa_gui.annotations import edits, snapping
from msa_gui.annotations.model import MIN_DURATION, Segments
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.document.document import Document
from msa_gui.document.lane import PROPOSAL
from msa_gui.document.tasks import Priority, Task, TaskRunner

_TOPIC = "proposal"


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
        """What lies before the playhead is taken as right."""
        from msa_gui.pipeline.completion import completion_stage

        document = self._document
        time = snapping.snap(document.playhead, document.beats, document.snap, 0, document.duration)
        halves = edits.split(document.sections, time)
        if given := tuple(each for each in halves if each.end < time + MIN_DURATION):
            compute = partial(document.results.runner.get, completion_stage(document.plan(), given))
            failed = partial(document.notices.error, _TOPIC)
            self._tasks.replace(Task(Priority.PROPOSAL, compute, self._show, failed, "Proposing the rest"))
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
