"""What an export takes from a document. Chords are found only for one that holds them."""

from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.model import Annotation, Segments
from msa_gui.document.document import Document
from msa_gui.document.opening import resume
from msa_gui.document.project.file import load_project
from msa_gui.errors import AudioError, ProjectError
from msa_gui.formats import Format
from msa_gui.pipeline.song_file import SongFile
from msa_gui.pipeline.stage import OnStart


class ExportContent:
    """The document as it is now. `complete` no longer reads it, and so can run in a task.

    `chords`: for a format in which they are optional.
    """

    def __init__(
        self, document: Document, kind: Format, segments: Segments | None = None, *, names: bool, chords: bool
    ) -> None:
        self.annotation = document.annotation(segments, names=names, tagged=kind.has_credits)
        self.has_chords = kind.needs_chords or (chords and kind.may_hold_chords)
        self._runner, self._stage = (
            document.results.runner,
            document.chords.stage() if self.has_chords else None,
        )
        self.is_own = self.annotation.edited or (self.has_chords and document.chords.are_corrected)

    def complete(self, on_start: OnStart = None) -> Annotation:
        if self._stage is None:
            return self.annotation
        return replace(self.annotation, chords=self._runner.get(self._stage, on_start))


def open_project_with_song(path: Path) -> Document:
    """A project keeps only the corrections to its chords. The rest are found in the song."""
    project = load_project(path)
    source = SongFile(project.audio)
    try:
        changed = f"{source.path.name} has changed since {path.name} was saved."
        return resume(source, project, (changed,) * (source.digest != project.fingerprint))
    except AudioError as error:
        raise ProjectError(f"Cannot find the chords of {path} without its song. {error}") from error
