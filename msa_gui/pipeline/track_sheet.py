"""The tracks that a CUE sheet beside a recording, or a sheet or chapters inside it, give as its pieces."""

import contextlib
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from statistics import median

from msa_gui.annotations.model import SILENCE, Annotation, Segment, Segments
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.audio.embedded_tracks import Starts, embedded_tracks
from msa_gui.audio.song import shown_name
from msa_gui.errors import AnnotationError
from msa_gui.files.ledger import is_own_export
from msa_gui.files.matching import folded, named_like
from msa_gui.formats import cue
from msa_gui.formats.reading.source import Source, decode_text, open_source
from msa_gui.structure.pieces.edges import MIN_GAP
from msa_gui.structure.pieces.finding import MIN_SET_SECONDS

_MIN_TYPICAL_TRACK = 60  # seconds: chapters, or our own tracks, that are mostly shorter are sections
_MOST_SHEETS = 20  # in a folder that is searched for one of another name
_OUR_LAST_LINE = re.compile(r"(?m)^\s*REM END \d")
_SECTION_LETTER = re.compile(r"\d*[A-Z]'*")
_UNTITLED = re.compile(r"Piece \d+")
_CREDIT = re.compile(r'(?im)^[ \t]*(?:REM +)?(PERFORMER|DATE|GENRE)[ \t]+"?(.*?)"?[ \t]*$')
_TAG_NAMES = {"PERFORMER": "artist", "DATE": "date", "GENRE": "genre"}


@dataclass(frozen=True)
class TrackSheet:
    """Without `tracks` where there is no sheet, or none that can be used."""

    tracks: Segments = ()  # their titles are their names
    origin: str = ""  # for messages
    tags: dict[str, str] = field(default_factory=dict)  # of the album, under FFmpeg's names
    artists: tuple[str, ...] = ()  # of each track, where the sheet names any
    warnings: tuple[str, ...] = ()


def find_sheet(song: Path, duration: float) -> TrackSheet:
    """The first that fits: one beside the song, which is easier to correct, and then one inside it."""
    warnings: list[str] = []
    for sheet in _sheets(song, duration):
        last = sheet.tracks[-1] if sheet.tracks else None
        if last and (last.start >= duration or last.end > duration + MIN_GAP):
            warnings.append(
                f"{sheet.origin} does not fit the sound, so it is not used: its tracks go on to "
                f"{clock_text(int(last.end))}, and the sound ends at {clock_text(int(duration))}."
            )
            continue
        warnings += sheet.warnings
        if len(sheet.tracks) > 1:
            return replace(sheet, tracks=_filling(sheet.tracks, duration), warnings=tuple(warnings))
    return TrackSheet(warnings=tuple(warnings))


def _filling(tracks: Segments, duration: float) -> Segments:
    """Sound of under MIN_GAP at either end goes with the nearest track."""
    first, *others, last = tracks
    end = last.end if last.end < duration - MIN_GAP else duration
    return (
        replace(first, start=first.start if first.start >= MIN_GAP else 0.0),
        *others,
        replace(last, end=end),
    )


def _sheets(song: Path, duration: float) -> Iterator[TrackSheet]:
    named, others = _sheet_files(song)
    for path in named + others:
        try:
            source = open_source(path)
            annotation = _read(source, duration)
        except AnnotationError as error:
            if path in named:
                yield _unreadable(error)
            continue
        target = PurePosixPath(annotation.audio_name)
        is_of_song = folded(target.stem) == folded(song.stem)
        # Sheets often outlive the name of their file. Not Path.is_file, which raises on an overlong name.
        if is_of_song or (path in named and not os.path.isfile(song.parent / target.name)):  # noqa: PTH113
            yield _from_cue(source, annotation, shown_name(path))
    inside = embedded_tracks(song, chapters=duration >= MIN_SET_SECONDS)
    origin = f"The CUE sheet in {shown_name(song)}"
    if inside.sheet:
        try:
            source = Source(Path(f"the CUE sheet in {shown_name(song)}"))
            source = replace(source, text="\n".join(decode_text(source, inside.sheet).splitlines()))
            yield _from_cue(source, _read(source, duration), origin)
        except AnnotationError as error:
            yield _unreadable(error)
    yield TrackSheet(_back_to_back(inside.block, duration), origin)
    if (chapters := _back_to_back(inside.chapters, duration)) and not _are_sections(chapters):
        yield TrackSheet(chapters, f"The list of chapters in {shown_name(song)}")


def _sheet_files(song: Path) -> tuple[list[Path], list[Path]]:
    """Those with the song's name, and the others in its folder, which may point to it."""
    with contextlib.suppress(OSError, ValueError):
        names = sorted(name for name in os.listdir(song.parent) if name.lower().endswith(".cue"))  # noqa: PTH208
        named = named_like(song, song.parent, [".cue"]) if names else []
        others = [song.parent / name for name in names] if len(names) <= _MOST_SHEETS else []
        others = [each for each in others if each not in named]
        return [each for each in named if each.is_file()], [each for each in others if each.is_file()]
    return [], []


def _read(source: Source, duration: float) -> Annotation:
    if not cue.READER.recognises(source):
        raise source.error("it lists no tracks")
    return cue.READER.sections(source, duration)[0]


def _unreadable(error: AnnotationError) -> TrackSheet:
    return TrackSheet(warnings=(f"{error} So it does not give the pieces.",))


def _from_cue(source: Source, annotation: Annotation, origin: str) -> TrackSheet:
    tracks = tuple(
        Segment(each.start, each.end, "", name=one_line(each.text)) for each in annotation.segments
    )
    if _OUR_LAST_LINE.search(source.text):
        tracks = tuple(each for each in tracks if each.name != SILENCE)
        # An export that only repeats an analysis must not stand in for the next one.
        is_untitled = all(_UNTITLED.fullmatch(each.name) for each in tracks)
        if not tracks or _are_sections(tracks) or (is_untitled and is_own_export(source.path)):
            return TrackSheet()
    else:  # a pregap may hold sound, and goes with the track before it, as on a CD player
        tracks = _back_to_back(tuple((each.start, each.name) for each in tracks), tracks[-1].end)
    album, *own = map(_credits, re.split(r"(?im)^[ \t]*TRACK[ \t]+\d+[ \t]+AUDIO", source.text))
    album |= {"album": annotation.title} if annotation.title else {}
    artists = tuple(each.get("artist", "") for each in own) if len(own) == len(tracks) else ()
    return TrackSheet(tracks, origin, album, artists, annotation.warnings)


def _credits(text: str) -> dict[str, str]:
    return {_TAG_NAMES[key.upper()]: one_line(value) for key, value in _CREDIT.findall(text) if value}


def _back_to_back(starts: Starts, end: float) -> Segments:
    titles = {start: title for start, title in sorted(starts) if start >= 0}
    ends = [*list(titles)[1:], end]
    return tuple(Segment(at, to, "", name=one_line(titles[at])) for at, to in zip(titles, ends, strict=False))


def _are_sections(tracks: Sequence[Segment]) -> bool:
    titles = [each.name for each in tracks if each.name]
    return (
        median(each.duration for each in tracks) < _MIN_TYPICAL_TRACK
        or len(set(titles)) < 0.75 * len(titles)
        or (bool(titles) and all(map(_SECTION_LETTER.fullmatch, titles)))
    )
