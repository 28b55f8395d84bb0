"""A CUE sheet with a track for each section."""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import PurePath

from msa_gui.annotations.model import BLIND, Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import parse_time
from msa_gui.errors import AnnotationError
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import annotation_of, left_out
from msa_gui.formats.reading.source import FormatReader, Source, quote
from msa_gui.formats.reading.units import count_hours

_MAX_TRACKS = 99
_FRAMES_PER_SECOND = 75
_CLOCK = re.compile(r"((?:\d{1,2}:)?\d{1,5}:[0-5]?\d):(\d\d?)")
_IN_HOURS = re.compile(r"(?im)^[ \t]*REM\s+RECORDED_BY\W+rekordbox")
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
    file: str = ""
    is_audio: bool = True
    title: str = ""
    times: dict[str, tuple[str, int]] = field(default_factory=dict)  # text and line, by index or "end"
    own_file_line: int = 0  # of a FILE between TRACK and INDEX, by which DJ programs name what was played


def recognises(source: Source) -> bool:
    commands = (r"TRACK[ \t]+\d+([ \t]+\w|[ \t]*$)", r"INDEX[ \t]+\d")
    return all(re.search(rf"(?im)^[ \t]*{each}", source.text) for each in commands)


def read(source: Source, duration: float | None) -> list[Annotation]:
    title, files, every = _parse(source)
    tracks = [each for each in every if each.is_audio]
    if not tracks:
        raise source.error("it has no audio track")
    audio = tracks[0].file
    data_files = {each.file.casefold() for each in every} - {each.file.casefold() for each in tracks}
    several = [line for name, line in files.items() if name not in (audio.casefold(), *data_files)]
    # Our own sheets have an end, and count frames however short their tracks are.
    clocks = [text for each in tracks for text, _ in each.times.values()]
    says_hours = bool(_IN_HOURS.search(source.text))
    may_be_hours = not says_hours and "end" not in tracks[-1].times and all(map(_CLOCK.fullmatch, clocks))
    fits_hours = may_be_hours and count_hours(clocks, duration)
    in_file = [each for each in every if each.file.casefold() == audio.casefold()]
    times = [_times(source, each, in_hours=says_hours or fits_hours) for each in in_file]
    for track, (before, own) in zip(in_file[1:], pairwise(times), strict=True):
        if track.own_file_line and not says_hours and own.get("1", 0) <= before.get("1", 0):
            several.append(track.own_file_line)  # its times count from that file's start
    if several:
        raise source.error("the tracks are in several files, so they are not sections of one", min(several))
    entries = []
    for index, (track, own, following) in enumerate(zip(in_file, times, [*times[1:], {}], strict=True)):
        if not track.is_audio:
            continue
        if "1" not in own:
            raise source.error("the track has no INDEX 01", track.line)
        end = following.get("0", following.get("1", own.get("end")))
        if track is tracks[-1]:
            if end is None and duration is None:
                raise source.error("the last track has no end, so give the song's duration", track.line)
            if end is None or in_file[index + 1 :]:  # a disc's data is seldom in the ripped file
                end = max(min(each for each in (end, duration) if each is not None), own["1"])
        entries.append(Entry(track.line, own["1"], end, track.title))
    warnings = left_out(
        source, "a data track", [(x.line, x.title or "data") for x in every if not x.is_audio]
    )
    if fits_hours:
        warnings.append(f"The times in {source.path.name} fit the song only as hours, minutes and seconds.")
    return [annotation_of(source, entries, duration, warnings=warnings, title=title, audio_name=audio)]


def _parse(source: Source) -> tuple[str, dict[str, int], list[_CueTrack]]:
    """The sheet's title, the first line that names each file (in lower case), and the tracks."""
    tracks = [_CueTrack(0)]  # the commands before the first track describe the whole file
    files: dict[str, int] = {}
    file = ""
    for number, line in enumerate(source.lines(), 1):
        command, rest = (*line.split(None, 1), "", "")[:2]
        command, words, track = command.upper(), rest.upper().split(), tracks[-1]
        if command == "FILE":
            name = _unquoted(re.sub(r"\s[A-Za-z0-9]+$", "", rest.strip())).replace("\\", "/")
            if track.line and track.is_audio and not track.times and file:
                track.own_file_line = number * (name.casefold() != file.casefold())
            else:
                file, track.file = name, track.file or name
                files.setdefault(name.casefold(), number)
        elif command == "TRACK":
            is_data = bool(words[1:]) and words[1].startswith(("MODE", "CDI", "DATA"))
            tracks.append(_CueTrack(number, file, not is_data))
        elif command == "TITLE":
            track.title = _unquoted(rest)
        elif command == "INDEX" and words:
            track.times[words[0].lstrip("0") or "0"] = "".join(words[1:]), number
        elif command == "REM" and words[:1] == ["END"] and _CLOCK.fullmatch(words[-1]):
            track.times["end"] = words[-1], number
    return tracks[0].title, files, tracks[1:]


def _times(source: Source, track: _CueTrack, *, in_hours: bool) -> dict[str, float]:
    """In seconds, by index. People who type a sheet leave out the frames, or write decimals."""
    times = {}
    for index, (text, line) in track.times.items():
        clock = None if in_hours else _CLOCK.fullmatch(text)
        whole, frames = (clock[1], int(clock[2])) if clock else (text, 0)
        seconds = parse_time(whole) if ":" in whole else None
        if seconds is None or frames >= _FRAMES_PER_SECOND:
            units = "hours, minutes and seconds" if in_hours else "minutes, seconds and frames of 1/75 s"
            raise source.error(f"{quote(text)} is not {units}", line)
        times[index] = round(seconds + frames / _FRAMES_PER_SECOND, 6)
    return times


def _unquoted(text: str) -> str:
    text = text.strip()
    return text[1:-1] if len(text) > 1 and text[0] + text[-1] in ('""', "\u201c\u201d") else text


def _quoted(text: str) -> str:
    """CUE has no way to escape a quote."""
    return '"' + one_line(text).replace('"', "'") + '"'


def _frames(seconds: float) -> int:
    return round(seconds * _FRAMES_PER_SECOND)


def _clock(frames: int) -> str:
    seconds, frame = divmod(frames, _FRAMES_PER_SECOND)
    return f"{seconds // 60:02d}:{seconds % 60:02d}:{frame:02d}"


READER = FormatReader(recognises, read, heuristic=True)
