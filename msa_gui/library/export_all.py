"""Writing every song of a folder, under the names that `msa analyze --out-dir` would give them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from msa_gui.concurrency import checkpoint
from msa_gui.document.opening import open_with_saved_work, resume
from msa_gui.document.project.file import Project
from msa_gui.errors import WriteError, cause_of
from msa_gui.files.output_names import output_paths
from msa_gui.formats import Format
from msa_gui.library.batch import failure_text
from msa_gui.library.export_content import ExportContent
from msa_gui.library.summary import summary_of
from msa_gui.pipeline.export import export
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile


@dataclass
class ExportReport:
    """What a `FolderExport` did."""

    written: int = 0
    corrected: int = 0
    renamed: list[Path] = field(default_factory=list)  # since the song's own name was taken
    backups: list[Path] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class FolderExport:
    """Where and how to write each song: with its saved work, or else as analysed."""

    folder: Path
    kind: Format
    names: bool
    parameters: Parameters  # for songs without saved work
    shown: Project | None = None  # the open song as it stands, saved or not
    annotator: str = ""  # of the songs that have the user's sections or chords
    by_type: bool = False
    chords: bool = False  # in JAMS, also where they were not corrected
    notation: str = "letters"  # of a lead sheet, whose transposition and capo are each song's own

    def write(self, songs: Sequence[Path], progress: Callable[[int], None]) -> ExportReport:
        """Goes on past a bad song or a locked file. Raises WriteError if the folder takes no new file."""
        try:
            outputs = output_paths(songs, self.folder, self.kind.suffix)
        except OSError as error:
            raise WriteError(f"Cannot write to {self.folder}: {cause_of(error)}.") from error
        report = ExportReport()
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

    def _write_one(self, song: Path, output: Path, report: ExportReport) -> None:
        if self.shown and self.shown.audio == song:
            document = resume(SongFile(song), self.shown)
        else:
            document = open_with_saved_work(song, self.parameters)
        document.chords.write_as(self.notation, document.chords.capo)
        chords = self.chords or document.chords.are_corrected
        content = ExportContent(document, self.kind, names=self.names, chords=chords)
        annotation = replace(content.complete(), annotator=self.annotator if content.is_own else "")
        corrected = summary_of(document).corrected
        exported = export(
            annotation, self.kind.name, output, song=song, in_batch=True, corrected=corrected,
            by_type=self.by_type,
        )  # fmt: skip
        report.backups += filter(None, [exported.backup])
        report.written += 1
        report.corrected += corrected
        report.renamed += [output] * (output.name != song.stem + self.kind.suffix)
        report.caveats += filter(None, [exported.caveat, exported.misread])
