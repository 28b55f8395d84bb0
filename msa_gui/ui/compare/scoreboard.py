"""Every method's scores for the open song and for the open folder, kept up to date in the background."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from msa_gui.annotations.model import Hierarchy, Segments
from msa_gui.document.tasks import IdleQueue, Priority, Task
from msa_gui.library.method_scores import MethodScore, SongScores, method_score, score_song, scores_csv
from msa_gui.library.references import ReferencePlace
from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Runner, Stage
from msa_gui.ui.context import Context
from msa_gui.ui.files.opener import Opener
from msa_gui.ui.folder.open_folder import OpenFolder


class Scoreboard(QObject):
    """The open song is scored first, and then the folder's songs."""

    changed = Signal()

    def __init__(self, parent: QObject, context: Context, opener: Opener) -> None:
        super().__init__(parent)
        self._document = document = context.document
        self._opener, self._tasks = opener, context.tasks
        self.folder: OpenFolder | None = None
        self.best = False  # each method at the level that fits best, not at the one it suggests
        self.songs: dict[int, SongScores] = {}  # by row of the folder
        self._unscored: set[int] = set()
        self._folder_settings: tuple[Parameters, ReferencePlace] | None = None  # `songs` were scored with
        self._stages: dict[str, Stage[Hierarchy]] = {}  # of the open song
        self._reference: Segments | None = None
        self._runner = document.results.runner  # each song has its own
        self._results: dict[str, MethodScore | str] = {}  # by stage key; a string is an error
        self._song_queue = IdleQueue(context.tasks, self._next_method)
        self._folder_queue = IdleQueue(context.tasks, self._next_song)
        document.settings_changed.connect(self._update_song)
        opener.places.references_changed.connect(self._rescore_folder)
        self._update_song()

    def close(self) -> None:
        self._song_queue.close()
        self._folder_queue.close()
        self.deleteLater()

    @property
    def busy(self) -> bool:
        return self._song_queue.busy or self._folder_queue.busy

    def set_folder(self, folder: OpenFolder | None) -> None:
        self.folder = folder
        if folder:
            folder.parameters_changed.connect(self._update_folder)
        self._rescore_folder()

    def choose_best(self, best: bool) -> None:
        self.best = best
        self.show(self._document.parameters.method)
        self.changed.emit()

    def result(self, method: str) -> MethodScore | str | None:
        """For the open song. A string is an error message; None means pending, or no reference."""
        return self._results.get(self._stages[method].key) if self._stages else None

    def show(self, method: str) -> None:
        """Put that method's result in the timeline, at the level that was scored."""
        result = self.result(method)
        self._document.set_parameters(method=method)
        level = result.best.level if self.best and isinstance(result, MethodScore) else None
        self._document.lanes.set_level(level)

    @property
    def is_complete(self) -> bool:
        return not self._unscored and all(self.result(method) for method in self._stages)

    def as_csv(self) -> bytes:
        song, folder = self._document.song, self.folder
        methods = {name: each for name in METHODS if isinstance(each := self.result(name), MethodScore)}
        shown = (song.path.name, SongScores(methods, self._document.work.reference_title)) if song else None
        named = {folder.songs.name(row): self.songs[row] for row in sorted(self.songs)} if folder else {}
        return scores_csv(shown, named, len(folder.songs.songs) if folder else 0, best=self.best)

    def _update_song(self) -> None:
        document = self._document
        reference = document.work.reference if document.song else None
        self._stages = {method: document.hierarchy_stage(method) for method in METHODS} if reference else {}
        same = reference == self._reference and document.results.runner is self._runner
        keys = {stage.key for stage in self._stages.values()} if same else set()
        self._reference, self._runner = reference, document.results.runner
        self._results = {key: each for key, each in self._results.items() if key in keys}
        if self._song_queue.subject not in keys:
            self._song_queue.restart()
        self._song_queue.poll()
        self.changed.emit()

    def _rescore_folder(self) -> None:
        """Even with the same settings, since the reference files may have changed."""
        self._folder_settings = None
        self._update_folder()

    def _update_folder(self) -> None:
        folder, settings = self.folder, None
        if folder:
            references = self._opener.places.references_for(folder.songs.songs[0])
            settings = (replace(folder.parameters, method=Parameters.method), references)
        if settings is None or settings != self._folder_settings:
            self._folder_settings, self.songs = settings, {}
            self._unscored = set(folder.songs.rows.values()) if folder else set()
            self._folder_queue.restart()
            self.changed.emit()

    def _next_method(self) -> Task[MethodScore | str] | None:
        for stage in self._stages.values():
            if self._reference and stage.key not in self._results:
                work = partial(_score, self._runner, stage, self._reference)
                done = partial(self._on_method_scored, stage.key)
                return Task(Priority.IDLE, work, done, subject=stage.key)
        return None

    def _on_method_scored(self, key: str, result: MethodScore | str) -> None:
        self._results[key] = result
        self.changed.emit()

    def _next_song(self) -> Task[SongScores] | None:
        song_is_done = all(map(self.result, self._stages)) and not self._tasks.running(Priority.MATRICES)
        if not (self.folder and self._folder_settings and song_is_done):
            return None
        if (row := self.folder.songs.most_urgent(self._unscored)) is None:
            return None
        work = partial(score_song, self.folder.songs.songs[row], *self._folder_settings)
        return Task(Priority.IDLE, work, partial(self._on_song_scored, row))

    def _on_song_scored(self, row: int, scores: SongScores) -> None:
        self.songs[row] = scores
        self._unscored.discard(row)
        self.changed.emit()


def _score(runner: Runner, stage: Stage[Hierarchy], reference: Segments) -> MethodScore | str:
    try:
        return method_score(reference, runner.get(stage))
    except Exception as error:  # the other methods are still scored
        return f"{type(error).__name__}: {error}"
