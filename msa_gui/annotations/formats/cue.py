"""A CUE sheet with a track for each section."""

from pathlib import PurePath

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.errors import AnnotationError

MOST_TRACKS = 99
_FRAMES_PER_SECOND = 75
_FILE_TYPES = {".mp3": "MP3", ".aif": "AIFF", ".aiff": "AIFF"}


def write(annotation: Annotation) -> bytes:
    count = len(annotation.segments)
    if count > MOST_TRACKS:
        raise AnnotationError(f"A CUE sheet holds at most {MOST_TRACKS} tracks, not {count} sections.")
    audio = annotation.audio_name or f"{annotation.title or 'song'}.wav"
    lines = [f"TITLE {_quoted(annotation.title)}"] if annotation.title else []
    lines.append(f"FILE {_quoted(audio)} {_FILE_TYPES.get(PurePath(audio).suffix.lower(), 'WAVE')}")
    previous_end = 0
    for number, each in enumerate(annotation.segments, 1):
        start = max(_frames(each.start), previous_end)
        lines += [f"  TRACK {number:02d} AUDIO", f"    TITLE {_quoted(each.label)}"]
        if start > previous_end:  # a gap is the next track's pregap
            lines.append(f"    INDEX 00 {_clock(previous_end)}")
        lines.append(f"    INDEX 01 {_clock(start)}")
        previous_end = max(_frames(each.end), start + 1)  # indexes must rise
    return "".join(f"{line}\r\n" for line in lines).encode()


def _quoted(text: str) -> str:
    """CUE has no way to escape a quote."""
    return '"' + one_line(text).replace('"', "'") + '"'


def _frames(seconds: float) -> int:
    return round(seconds * _FRAMES_PER_SECOND)


def _clock(frames: int) -> str:
    seconds, frame = divmod(frames, _FRAMES_PER_SECOND)
    return f"{seconds // 60:02d}:{seconds % 60:02d}:{frame:02d}"
