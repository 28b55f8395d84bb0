"""Writing every song of a folder, under the names that `msa analyze --out-dir` would give them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from msa_gui.audio.decode import decode
from msa_gui.cli.output_names import back_up_foreign, output_paths, record_result
from msa_gui.concurrency import checkpoint
from msa_gui.document.exporting import annotation_of_project
from msa_gui.document.own_exports import is_own_export, note_export
from msa_gui.document.project.file import Project
from msa_gui.errors import WriteError, cause_of
from msa_gui.files.atomic import write_atomically
from msa_gui.formats import Format, pointing_to, render
from msa_gui.library.summary import analysed, failure_text, project_of, summary_of
from msa_gui.pipeline.parameters import Parameters


@dataclass
class Report:
    written: int = 0
    corrected: int = 0
    renamed: list[Path] = field(default_factory=list)  # since the song's own name was taken
    backups: list[Path] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class FolderExport:
    folder: Path
    kind: Format
    names: bool
    parameters: Parameters  # for songs without saved work
    shown: Project | None = None  # the open song as it stands, saved or not

    def write(self, songs: Sequence[Path], progress: Callable[[int], None]) -> Report:
        """Goes on past a bad song or a locked file. Raises WriteError if the folder takes no new file."""
        try:
            outputs = output_paths(songs, self.folder, self.kind.suffix)
        except OSError as error:
            raise WriteError(f"Cannot write to {self.folder}: {cause_of(error)}.") from error
        report = Report()
        for done, (song, output) in enumerate(zip(songs, outputs, strict=True)):
            checkpoint()
            progress(done)
            try:
                self._write_one(song, output, report)
            except Exception as error:
                if isinstance(error, WriteError) and not output.exists():
                    raise
                report.failures.append(failure_text(song, error))
        return report

    def _write_one(self, song: Path, output: Path, report: Report) -> None:
        if self.shown and self.shown.audio == song:
            project = analysed(self.shown, partial(decode, song, playable=False))
        else:
            project = project_of(song, self.parameters)
        annotation = pointing_to(song, annotation_of_project(project, names=self.names), output)
        content, corrected = render(annotation, self.kind.name), summary_of(project).corrected
        # Newer corrections replace older ones; anything else that may be somebody's work is kept.
        if not (corrected and is_own_export(output)) and (backup := back_up_foreign(output, content)):
            report.backups.append(backup)
        write_atomically(output, content)
        record_result(song, output, corrected=corrected)
        note_export(content)
        report.written += 1
        report.corrected += corrected
        report.renamed += [output] * (output.stem != song.stem)
        report.caveats += filter(None, [self.kind.caveat(annotation)])
