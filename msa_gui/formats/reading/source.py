"""Opening an annotation file as text, reporting errors in it, and the interface of a reader."""

import codecs
import contextlib
import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from msa_gui.annotations.model import Annotation, Beats
from msa_gui.errors import AnnotationError, cause_of
from msa_gui.formats.reading.unsupported import unsupported_reason

_MAX_BYTES = 50_000_000
MAX_ROWS = 200_000
_MAX_LINES = 6 * MAX_ROWS  # a subtitle takes several

_BOMS = (  # UTF-32 first: its little-endian BOM starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")
_NON_ASCII = re.compile(r"[\x80-\xff]+")
_PUNCTUATION = b"\x84\x85\x91\x92\x93\x94\x96\x97\xa0\xab\xbb"  # Windows-1252's quotes, dashes and spaces
# In Windows-1252, an accented letter before a closing quote happens to be valid UTF-8 too.
_WORD_END = re.compile(b"[\xc7-\xcd\xd2-\xe0\xe7-\xe9][" + _PUNCTUATION + b"]+")
# Western words have an accented letter here and there; a longer run is another script's code page.
_MAX_WESTERN_RUN = 3


@dataclass(frozen=True)
class Source:
    """A file's text, with a line feed for each line end."""

    path: Path
    text: str = ""
    midi: bytes = b""  # the one format that is not text
    item: str = "section"  # what errors call one of its rows

    @cached_property
    def json_text(self) -> str:
        """With blank lines for a Markdown fence and for comments, as in JSON that was pasted."""
        return re.sub(r"(?m)^[ \t]*(//|```).*", "", self.text)

    @cached_property
    def json(self) -> Any:
        try:
            return json.loads(self.json_text)
        except json.JSONDecodeError as error:
            raise self.error(f"the JSON is damaged ({error.msg.lower()})", error.lineno) from error
        except (RecursionError, ValueError) as error:
            raise self.error("the JSON is nested too deeply or holds an overlong number") from error

    def error(self, cause: str, location: int | str | None = None) -> AnnotationError:
        """`location` is a line number, or words where the format has no useful lines."""
        where = "" if location is None else f", {location_text(location)}"
        return AnnotationError(f"Cannot read {self.path}{where}: {cause}.")

    def lines(self) -> list[str]:
        lines = self.text.rstrip().split("\n", _MAX_LINES)
        self.check_rows(MAX_ROWS + 1 if len(lines) > _MAX_LINES else 0)
        return lines

    def check_rows(self, count: int) -> None:
        if count > MAX_ROWS:
            raise self.error(f"it has more than {MAX_ROWS:,} rows")

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1


def _no_beats(source: Source) -> Beats:
    raise source.error("its format holds sections, not beats")


@dataclass(frozen=True)
class FormatReader:
    """Reads the files that `recognises` accepts. Their content decides, not their ending."""

    recognises: Callable[[Source], bool]
    sections: Callable[[Source, float | None], list[Annotation]]  # given the song's duration, if it is known
    beats: Callable[[Source], Beats] = _no_beats
    heuristic: bool = False  # it may accept other formats too, so it is tried after those with a signature


def location_text(location: int | str) -> str:
    return f"line {location}" if isinstance(location, int) else location


def quote(value: object) -> str:
    """A value from a file, quoted and short enough for a one-line message."""
    text = str(value)
    return repr(text if len(text) <= 40 else text[:40] + "...")


def open_source(path: Path) -> Source:
    file = Source(path)
    data = _read_bytes(file)
    if midi := re.match(rb"(RIFF.{4}RMIDdata.{4})?(?=MThd)", data, re.DOTALL):
        return Source(path, midi=data[midi.end() :])
    if reason := unsupported_reason(data):
        raise file.error(f"it is {reason}")
    text = decode_text(file, data)
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in text:
        raise file.error("it is not a text file")
    if not text.strip():
        raise file.error("it is empty")
    return Source(path, text)


def _read_bytes(file: Source) -> bytes:
    too_large = file.error(f"it is larger than {_MAX_BYTES // 10**6} MB, the limit for an annotation")
    if "\0" in str(file.path):
        raise file.error("there is no such file")
    try:
        if file.path.is_dir():
            raise file.error("it is a folder")
        if file.path.stat().st_size > _MAX_BYTES:
            raise too_large
        with file.path.open("rb") as stream:
            data = stream.read(_MAX_BYTES + 1)  # a pipe states no size
    except FileNotFoundError as error:
        raise file.error("there is no such file") from error
    except OSError as error:
        raise file.error(cause_of(error)) from error
    if len(data) > _MAX_BYTES:
        raise too_large
    return data


def decode_text(file: Source, data: bytes) -> str:
    if encoding := _wide_encoding(data):
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            raise file.error(f"it is not text, or is damaged {encoding.upper()}") from error
    if b"\0" in data.rstrip(b"\0"):
        raise file.error("it is not a text file")
    with contextlib.suppress(UnicodeDecodeError):
        return data.decode()
    if declared := _XML_ENCODING.match(data):
        with contextlib.suppress(UnicodeError, LookupError):
            return data.decode(declared[1].decode())
    # Run by run, as an older program may have appended to a UTF-8 file.
    return _NON_ASCII.sub(lambda match: _decode_run(file, match), data.decode("latin-1"))


def _wide_encoding(data: bytes) -> str | None:
    for bom, encoding in _BOMS:
        if data.startswith(bom):
            return encoding
    # Without a BOM, UTF-16 shows in the zero byte beside every digit.
    even, odd = data[0:4000:2], data[1:4000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
            return encoding
    return None


def _decode_run(file: Source, match: re.Match[str]) -> str:
    run = match[0].encode("latin-1")
    follows_letter = match.string[match.start() - 1 : match.start()].isalpha()
    if not (follows_letter and _WORD_END.fullmatch(run)):
        with contextlib.suppress(UnicodeDecodeError):
            return run.decode()
    letters = run.translate(None, _PUNCTUATION)
    if len(letters if min(letters, default=0xC0) >= 0xC0 else run) <= _MAX_WESTERN_RUN:
        with contextlib.suppress(UnicodeDecodeError):
            return run.decode("cp1252")
    line = len(re.findall(r"\r\n?|\n", match.string[: match.start()])) + 1
    raise file.error("the text is neither Unicode nor Windows-1252, so save the file as UTF-8", line)
