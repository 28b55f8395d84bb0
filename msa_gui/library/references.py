"""Finding the annotation that has a song's name, beside it or in a folder that the user chose."""

from dataclasses import dataclass
from pathlib import Path

from msa_gui.annotations.edits import editable
from msa_gui.annotations.model import Annotation, Segments
from msa_gui.annotations.plausibility import are_many_and_brief, length_warning
from msa_gui.document.work import Reference
from msa_gui.errors import AnnotationError, cause_of
from msa_gui.files.ledger import is_own_export
from msa_gui.files.matching import mirrored, named_like
from msa_gui.formats import ONLY_FOR_SECTIONS, SECTION_ENDINGS, read_annotations
from msa_gui.formats.reading.chord_labels import are_chords_or_keys
from msa_gui.scoring.agreement import one_per_annotator

# Beside a recording these are its lyrics, its subtitles, its tracks or its notes.
_COMPANIONS = (".lrc", ".srt", ".vtt", ".cue", ".mid", ".midi")
_BESIDE_SONG = [each for each in SECTION_ENDINGS if each not in _COMPANIONS]
_LARGEST_LIST = 1 << 20  # bytes; a larger table holds features, and reading it would hold up the song


@dataclass(frozen=True)
class FoundReferences:
    """One for each annotator in a song's file; none where there is no such file."""

    references: tuple[Reference, ...] = ()
    warning: str = ""  # about a file that is damaged, or does not fit the song
    remark: str = ""  # about a file that was rightly passed over

    @property
    def segments(self) -> Segments:
        """Of the first, which is the one that a folder's songs are scored against."""
        return self.references[0].segments if self.references else ()

    @property
    def title(self) -> str:
        return self.references[0].title if self.references else ""


def reference_from(
    file_name: str, annotation: Annotation, duration: float, *, found: bool = False
) -> Reference:
    """Kept whole where it outlasts the song, since `msa evaluate` scores all of it."""
    return Reference(
        editable(annotation.segments, max(duration, annotation.segments[-1].end)),
        ", ".join(filter(None, (file_name, annotation.source))),
        annotation.annotator,
        found=found,
    )


@dataclass(frozen=True)
class ReferencePlace:
    """Where references lie. `songs` is the folder whose subfolders those of `chosen` may mirror."""

    chosen: Path | None = None  # None: beside each song
    songs: Path | None = None

    def candidates(self, song: Path) -> list[Path]:
        """The files with the song's name, best first. Raises AnnotationError for a chosen folder."""
        try:
            if self.chosen:
                return mirrored(song, self.chosen, SECTION_ENDINGS, self.songs or song.parent)
            return named_like(song, song.parent, _BESIDE_SONG)
        except OSError as error:
            if self.chosen is None:
                return []
            raise AnnotationError(
                f"Cannot read the references in {self.chosen}: {cause_of(error)}."
            ) from error

    def find(self, song: Path, duration: float) -> FoundReferences:
        warning = remark = ""
        try:
            candidates = self.candidates(song)
        except AnnotationError as error:
            return FoundReferences(warning=str(error))
        for path in candidates:
            try:
                is_large = (
                    path.suffix.lower() not in ONLY_FOR_SECTIONS and path.stat().st_size > _LARGEST_LIST
                )
                if is_large or not path.is_file():  # a pipe would never end
                    continue
                annotations = read_annotations(path, duration=duration, any_labels=True)
            except Exception as error:  # whatever lies beside a song, the song must open
                if path.suffix.lower() in ONLY_FOR_SECTIONS:  # a text or a table may be anything
                    warning = warning or f"This song's reference is not shown. {error}"
                continue
            annotation = annotations[0]
            if self.chosen is None and (annotation.parameters or is_own_export(path)):
                remark = remark or f"{path.name} is this app's own export, so it is not shown as a reference."
            elif _is_a_form(path, annotation.segments):
                return _found(path, annotations, duration)
            elif len(annotation.segments) > 1:
                remark = (
                    remark or f"{path.name} seems to hold beats, chords or lyrics, so it is no reference."
                )
        return FoundReferences(warning=warning, remark=remark)


def _found(path: Path, annotations: list[Annotation], duration: float) -> FoundReferences:
    everyone = one_per_annotator(annotations)
    # A folder's scores are against the file's first annotation, as those of `msa evaluate` are.
    annotations = everyone if everyone[0] is annotations[0] else annotations[:1]
    references = tuple(reference_from(path.name, each, duration, found=True) for each in annotations)
    warnings = (
        length_warning(path.name, each.segments, duration) or " ".join(each.warnings) for each in annotations
    )
    return FoundReferences(references, next(filter(None, warnings), ""))


def _is_a_form(path: Path, segments: Segments) -> bool:
    if are_chords_or_keys(path, segments):
        return False
    if len(segments) == 1:  # a text in which one line happens to start with a number
        return path.suffix.lower() in ONLY_FOR_SECTIONS
    return not are_many_and_brief(segments)
