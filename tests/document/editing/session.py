"""A document with its editors and its analysis in the background, as the window holds them."""

from msa_gui.document import opening
from msa_gui.document.analyser import Analyser
from msa_gui.document.editing.bars import BarEditor
from msa_gui.document.editing.boundaries import BoundaryMoves
from msa_gui.document.editing.pieces import PieceEditor
from msa_gui.document.editing.sections import Editor
from msa_gui.document.project.file import save_project
from msa_gui.document.tasks import TaskRunner


class Session:
    """Results arrive only in `settle`, so a test decides whether the analysis has caught up."""

    def __init__(self, document):
        self.document, self.lanes, self.tasks = document, document.lanes, TaskRunner()
        self.editor, self.moves = Editor(document), BoundaryMoves(document)
        self.bars, self.pieces = BarEditor(document), PieceEditor(document, self.tasks)
        self.hints = []
        document.notices.hinted.connect(self.hints.append)
        Analyser(document, self.tasks).resume()

    def settle(self):
        self.tasks.finish()
        return self

    def close(self):
        self.tasks.cancel(*self.tasks.running())
        self.tasks.join()

    def near(self, lane, time):
        """The lane's boundary that is nearest to `time`."""
        edges = [edge for each in self.lanes.segments(lane) for edge in (each.start, each.end)]
        return min(edges, key=lambda edge: abs(edge - time))

    def drag(self, start, end, lane=None, *, release=True):
        lane = lane or self.lanes.main
        self.moves.begin_drag(lane, self.near(lane, start))
        self.moves.drag_to(end)
        if release:
            self.moves.end_drag()

    def notice(self, topic):
        notice = self.document.notices.shown.get(topic)
        return notice.text if notice else ""

    def accept(self, topic):
        assert self.notice(topic)
        self.document.notices.act(topic)

    def reopened(self, path):
        """The document that saving to `path` and opening that gives."""
        save_project(self.document.as_project(), path)
        return opening.open_project(path)

    @property
    def sections(self):
        return self.document.sections

    @property
    def form(self):
        return "".join(each.label for each in self.sections)

    @property
    def starts(self):
        return [round(each.start, 1) for each in self.sections]
