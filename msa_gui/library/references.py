"""Finding the annotation that has a song's name, beside it or in a folder that the user chose."""

import os
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from msa_gui.annotations.edits import editable
from msa_gui.annotations.model import Annotation, Segments
from msa_gui.annotations.plausibility import misfit
from msa_gui.cli.evaluate import ALWAYS_PAIRED
from msa_gui.document.own_exports import is_own_export
from msa_gui.errors import AnnotationError, cause_of
from msa_gui.formats import ANNOTATION_SUFFIXES, read_annotations

_ONLY_FOR_SECTIONS = (".jams", ".lab", ".svl")
_ENDINGS = list(dict.fromkeys([*ALWAYS_PAIRED, *ANNOTATION_SUFFIXES]))  # as `msa evaluate` prefers them
# Beside a recording these are its lyrics, its subtitles, its tracks or its notes.
_COMPANIONS = (".lrc", ".srt", ".vtt", ".cue", ".mid", ".midi")
# More entries than this, most of them shorter than that, are beats, chords or lines of lyrics.
_MANY, _BRIEF_SECONDS = 24, 4.0
_LARGEST_LIST = 1 << 20  # bytes; a larger table holds features, and reading it would hold up the song


@dataclass(frozen=True)
class Reference:
    """Without sections where none was found."""

    segments: Segments = ()
    title: str = ""
    warning: str = ""  # about a file that is damaged, or does not fit the song
    remark: str = ""  # about a file that was rightly passed over


def reference_from(path: Path, annotation: Annotation, duration: float) -> Reference:
    """Kept whole where it outlasts the song, since `msa evaluate` scores all of it."""
    return Reference(
        editable(annotation.segments, max(duration, annotation.segments[-1].end)),
        ", ".join(filter(None, (path.name, annotation.source))),
        misfit(path.name, annotation.segments, duration) or " ".join(annotation.warnings),
    )


@dataclass(frozen=True)
class ReferencePlace:
    """Where references lie. `songs` is the folder whose subfolders those of `chosen` may mirror."""

    chosen: Path | None = None  # None: beside each song
    songs: Path | None = None

    def candidates(self, song: Path) -> list[Path]:
        """The files with the song's name, best first. Raises AnnotationError for a chosen folder."""
        if self.chosen is None:
            return [path for path in _named_like(song, song.parent) if path.suffix.lower() not in _COMPANIONS]
        try:
            os.scandir(self.chosen).close()
        except OSError as error:
            raise AnnotationError(
                f"Cannot read the references in {self.chosen}: {cause_of(error)}."
            ) from error
        inside = song.parent.relative_to(self.songs) if self.songs in song.parents and self.songs else Path()
        return _named_like(song, self.chosen / inside) or _named_like(song, self.chosen)

    def find(self, song: Path, duration: float) -> Reference:
        warning = remark = ""
        try:
            candidates = self.candidates(song)
        except AnnotationError as error:
            return Reference(warning=str(error))
        for path in candidates:
            try:
                if path.suffix.lower() not in _ONLY_FOR_SECTIONS and path.stat().st_size > _LARGEST_LIST:
                    continue
                annotation = read_annotations(path, duration=duration)[0]
            except Exception as error:  # whatever lies beside a song, the song must open
                if path.suffix.lower() in _ONLY_FOR_SECTIONS:  # a text or a table may be anything
                    warning = warning or f"This song's reference is not shown. {error}"
                continue
            if self.chosen is None and (annotation.parameters or is_own_export(path)):
                remark = remark or f"{path.name} is this app's own export, so it is not shown as a reference."
            elif _is_a_form(path, annotation.segments):
                return reference_from(path, annotation, duration)
            elif len(annotation.segments) > 1:
                remark = (
                    remark or f"{path.name} seems to hold beats, chords or lyrics, so it is no reference."
                )
        return Reference(warning=warning, remark=remark)


def _is_a_form(path: Path, segments: Segments) -> bool:
    if len(segments) == 1:  # a text in which one line happens to start with a number
        return path.suffix.lower() in _ONLY_FOR_SECTIONS
    return len(segments) <= _MANY or median(each.duration for each in segments) >= _BRIEF_SECONDS


def _named_like(song: Path, folder: Path) -> list[Path]:
    """song.mp3.lab, which tells song.mp3 from song.wav, comes before song.lab. RWC has song.CHORUS.TXT."""
    stems = (song.name, song.stem, f"{song.stem}.CHORUS")
    wanted = [_folded(stem + ending) for stem in stems for ending in _ENDINGS]
    ranks = {name: rank for rank, name in enumerate(wanted)}
    try:
        names = [name for name in os.listdir(folder) if _folded(name) in ranks]  # noqa: PTH208 - far quicker
    except OSError:
        return []
    names.sort(key=lambda name: (not name.startswith(song.stem), ranks[_folded(name)]))
    return [folder / name for name in names if os.path.isfile(folder / name)]  # noqa: PTH113 - never raises


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()
