"""SubRip (SRT) and WebVTT, with a cue for each section."""

import html
import re
from collections.abc import Callable

from msa_gui.annotations.model import BLIND, Annotation
from msa_gui.annotations.text.labels import UNLABELLED, ZERO_WIDTH, one_line
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.row_order import annotation_of
from msa_gui.formats.reading.source import FormatReader, Source, quote

_TIMING = r"(\S+?)\s*-->\s*(\S+)"
_MISTYPED_TIMING = r"[\d:]+[,.]\d{3}\W+[\d:]+[,.]\d{3}"
# Without its number, a cue is told from a line of a typed list by its hours and decimals.
_FIRST_CUE = (
    r"(?m)^(?:[ \t]*\d+\s*\n[ \t]*\d+:[\d:,.]+|[ \t]*\d+:\d\d:\d\d[,.]\d+)"
    r"[^\S\n]*-->[^\S\n]*[\d:,.]+([ \t]+\w+:\S+)*[ \t]*$"
)
_SRT_MARKUP = r"(?i)</?(?:[bius]|font)\b[^<>]*>|\{\\[^{}]*\}"
_VTT_MARKUP = r"<[^<>]*>"
_BRACE = f"\uff5b{ZERO_WIDTH}"


def write_srt(annotation: Annotation) -> bytes:
    return _cues(annotation, ",", _srt_text).encode()


def _srt_text(text: str) -> str:
    """SubRip has no escapes, so a zero-width space breaks up what a player would take for markup."""
    text = re.sub(r"(?<=[<\\])|(?<=--)(?=>)", ZERO_WIDTH, text)
    return text.replace("{", _BRACE)  # mpv hides all that is between true braces


def write_vtt(annotation: Annotation) -> bytes:
    note = f"NOTE {BLIND}\n\n" if annotation.blind else ""
    return f"WEBVTT\n\n{note}{_cues(annotation, '.', lambda text: html.escape(text, quote=False))}".encode()


def _cues(annotation: Annotation, decimal_mark: str, escape: Callable[[str], str]) -> str:
    def clock(seconds: float) -> str:
        whole, milliseconds = divmod(round(max(seconds, 0) * 1000), 1000)
        return f"{whole // 3600:02d}:{whole // 60 % 60:02d}:{whole % 60:02d}{decimal_mark}{milliseconds:03d}"

    return "".join(
        f"{number}\n{clock(each.start)} --> {clock(each.end)}\n"
        f"{escape(one_line(each.text)) or UNLABELLED}\n\n"
        for number, each in enumerate(annotation.segments, 1)
    )


def _is_vtt(source: Source) -> bool:
    return source.text.lstrip().startswith("WEBVTT")


def recognises(source: Source) -> bool:
    return _is_vtt(source) or re.search(_FIRST_CUE, source.text[:500]) is not None


def read(source: Source, duration: float | None) -> list[Annotation]:
    is_vtt = _is_vtt(source)
    lines = [line.strip() for line in source.lines()]
    timings = [index for index, line in enumerate(lines) if "-->" in line]
    source.check_rows(len(timings))
    entries = []
    for index, following in zip(timings, [*timings[1:], len(lines)], strict=False):
        timing = re.match(_TIMING, lines[index][:200])
        start, end = (parse_time(timing[1]), parse_time(timing[2])) if timing else (None, None)
        if start is None or end is None:
            cause = f"{quote(lines[index])} is not a start and an end such as 00:01:23,500"
            raise source.error(cause, index + 1)
        below = lines[index + 1 : following]
        for number, line in enumerate(below[1:], index + 3):
            if re.match(_MISTYPED_TIMING, line[:200]):  # that cue would be dropped, or read as text
                raise source.error("the two times need --> between them", number)
        text = " ".join(_cue_lines(below, is_last=following == len(lines), is_vtt=is_vtt))
        label = html.unescape(re.sub(_VTT_MARKUP, "", text)) if is_vtt else _plain_srt(text)
        entries.append(Entry(index + 1, start, end, label.strip()))
    return [annotation_of(source, entries, duration)]


def _cue_lines(below: list[str], *, is_last: bool, is_vtt: bool) -> list[str]:
    if is_vtt and "" in below:
        return below[: below.index("")]
    filled = list(filter(None, below))
    ends_with_next_number = not is_last and filled and filled[-1].isdecimal()
    return filled[:-1] if ends_with_next_number else filled


def _plain_srt(text: str) -> str:
    text = re.sub(_SRT_MARKUP, "", text).replace(_BRACE, "{")
    return re.sub(rf"(?<=[<\\]){ZERO_WIDTH}|(?<=--){ZERO_WIDTH}(?=>)", "", text)


READER = FormatReader(recognises, read)
