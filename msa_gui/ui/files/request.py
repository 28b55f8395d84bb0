"""A request to open a song, with the project and the reference that are found for it."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from msa_gui.document.editing.references import with_refreshed
from msa_gui.document.project.file import Project
from msa_gui.document.saved_work import find_saved_work, is_work_on
from msa_gui.files.fingerprint import Stamp
from msa_gui.files.ledger import record_project
from msa_gui.library.references import FoundReferences, ReferencePlace
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile


@dataclass(frozen=True)
class OpenRequest:
    """Filled in by `completed` once the song has been read."""

    project: Project | None = None
    path: Path | None = None  # the project's file
    recovered_from: Path | None = None
    stamp: Stamp = None  # of the project's file when it was read
    relocated: bool = False
    play: bool = False
    parameters: Parameters | None = None  # for a song without saved work; None keeps those in use
    afresh: bool = False  # leave saved work aside
    found: bool = False  # the song was asked for, and the project is its saved work
    trouble: str = ""  # why other saved work could not be used
    reference: FoundReferences = field(default_factory=FoundReferences)
    references_chosen: bool = False

    def completed(
        self, source: SongFile, recent: Sequence[Path], references: ReferencePlace
    ) -> "OpenRequest":
        """With the song's saved work and its reference. It reads files, so it is for a worker."""
        digest, reference = source.digest, references.find(source.path, source.decode().duration)
        request = replace(self, reference=reference, references_chosen=references.chosen is not None)
        if self.project and self.path and self.project.fingerprint == digest:
            record_project(self.path, digest)
        if self.project:
            return request
        saved, trouble = find_saved_work(source.path, digest, source.decode, recent)
        if self.afresh:  # keep the stamp, or saving would report that project as changed elsewhere
            return replace(request, stamp=saved.stamp if saved else None)
        if saved:
            request = replace(request, project=saved.project, path=saved.path, stamp=saved.stamp, found=True)
        return replace(request, trouble=trouble)

    def is_continued_by(self, unsaved: Project, song: Path, digest: str) -> bool:
        """Whether edits that a crash left behind belong to what is being opened."""
        if self.path and self.path == unsaved.origin:
            return unsaved.fingerprint == digest
        return (self.found or not self.path) and is_work_on(unsaved, song, digest)

    def with_reference(self, project: Project) -> Project:
        work = with_refreshed(project.work, self.reference.references, insist=self.references_chosen)
        return replace(project, work=work)
