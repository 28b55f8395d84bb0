"""A CUE sheet with a track for each section."""

import re
from dataclasses import dataclass, field
from pathlib import PurePath

from msa_gui.annotations.model import BLIND, Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.errors import AnnotationError
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import FormatReader, Source, quote

_MAX_TRACKS = 99
_FRAMES_PER_SECOND = 75
_CLOCK = re.compile(r"(\d{1,5}):([0-5]?\d):(\d\d?)")
_FILE_TYPES = {".mp3": "MP3", ".aif": "AIFF", ".aiff": "AIFF"}


def write(annotation: Annotation) -> bytes:
    count = len(annotation.segments)
    if count > _MAX_TRACKS:
        raise AnnotationError(f"A CUE sheet holds at most {_MAX_TRACKS} tracks, not {count} sections.")
    audio = _audio_name(annotation)
    lines = [f"REM COMMENT {_quoted(BLIND)}"] if annotation.blind else []
    lines += [f"TITLE {_quoted(annotation.title)}"] if annotation.title else []
    lines.append(f"FILE {_quoted(audio)} {_FILE_TYPES.get(PurePath(audio).suffix.lower(), 'WAVE')}")
    previous_end = 0
    for number, each in enumerate(annotation.segments, 1):
        start = max(_frames(each.start), previous_end)
        lines += [f"  TRACK {number:02d} AUDIO", f"    TITLE {_quoted(each.text)}"]
        if start > previous_end:  # a gap is the next track's pregap
            lines.append(f"    INDEX 00 {_clock(previous_end)}")
        lines.append(f"    INDEX 01 {_clock(start)}")
        previous_end = max(_frames(each.end), start + 1)  # indexes must rise
    lines.append(f"    REM END {_clock(previous_end)}")  # a sheet has no other way to end its last track
    return "".join(f"{line}\r\n" for line in lines).encode()


def caveat(annotation: Annotation) -> str | None:
    if not annotation.audio_name:
        return f"The sheet points to {_audio_name(annotation)}; name the song with --audio."
    if '"' in annotation.audio_name:
        return "A CUE sheet cannot point to a song with a quotation mark in its name, so rename the song."
    return None


def _audio_name(annotation: Annotation) -> str:
    return annotation.audio_name or f"{annotation.title or 'song'}.wav"


@dataclass
class _CueTrack:
    line: int
    title: str = ""
    times: dict[str, float] = field(default_factory=dict)  # by index, "0" for the pregap; and "end"


def recognises(source: Source) -> bool:
    return all(re.search(rf"(?im)^[ \t]*{each}", source.text) for each in (r"TRACK +\d+ +\w", r"INDEX +\d"))


def read(source: Source, duration: float | None) -> list[Annotation]:
    sheet = _CueTrack(0)  # the commands before the first track describe the whole file
    tracks: list[_CueTrack] = []
    audio = None
    for number, line in enumerate(source.text.split("\n"), 1):
        command, rest = (*line.split(None, 1), "", "")[:2]
        command, words, track = command.upper(), rest.upper().split(), tracks[-1] if tracks else sheet
        if command == "FILE":
            if audio is not None:
                raise source.error("the tracks are in several files, so they are not sections of one", number)
            audio = _unquoted(re.sub(r"\s[A-Za-z0-9]+$", "", rest.strip())).replace("\\", "/")
        elif command == "TRACK":
            tracks.append(_CueTrack(number))
        elif command == "TITLE":
            track.title = _unquoted(rest)
        elif command == "INDEX" and words:
            track.times[words[0].lstrip("0") or "0"] = _seconds(source, "".join(words[1:]), number)
        elif command == "REM" and words[:1] == ["END"] and _CLOCK.fullmatch(words[-1]):
            track.times["end"] = _seconds(source, words[-1], number)
    entries = []
    for track, following in zip(tracks, [*tracks[1:], _CueTrack(0)], strict=True):
        if "1" not in track.times:
            raise source.error("the track has no INDEX 01", track.line)
        start = track.times["1"]
        end = following.times.get("0", following.times.get("1", track.times.get("end")))
        if end is None and not following.line:
            if duration is None:
                raise source.error("the last track has no end, so give the song's duration", track.line)
            end = max(duration, start)
        entries.append(Entry(track.line, start, end, track.title))
    sections = to_segments(source, entries, duration)
    return [to_annotation(sections, duration, title=sheet.title, audio_name=audio or "")]


def _seconds(source: Source, text: str, line: int) -> float:
    clock = _CLOCK.fullmatch(text)
    if not clock or int(clock[3]) >= _FRAMES_PER_SECOND:
        raise source.error(f"{quote(text)} is not minutes, seconds and frames of 1/75 s", line)
    return round(int(clock[1]) * 60 + int(clock[2]) + int(clock[3]) / _FRAMES_PER_SECOND, 6)


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] == '"' else text


def _quoted(text: str) -> str:
    """CUE has no way to escape a quote."""
    return '"' + one_line(text).replace('"', "'") + '"'


def _frames(seconds: float) -> int:
    return round(seconds * _FRAMES_PER_SECOND)


def _clock(frames: int) -> str:
    seconds, frame = divmod(frames, _FRAMES_PER_SECOND)
    return f"{seconds // 60:02d}:{seconds % 60:02d}:{frame:02d}"


READER = FormatReader(recognises, read, heuristic=True)
