"""Raw SALAMI and McGill Billboard files: a line for each phrase, and a capital where a section starts."""

import re
from dataclasses import dataclass, replace

from msa_gui.annotations.letters import letter
from msa_gui.annotations.model import SILENCE, Annotation, Hierarchy, Segments
from msa_gui.annotations.text.times import parse_time
from msa_gui.formats.reading.entries import Entry, to_annotation, to_segments
from msa_gui.formats.reading.source import FormatReader, Source
from msa_gui.formats.table.rows import is_comment

_ROW = re.compile(r'\s*"?(\d[\d.,:e-]*)"?(?:\s+|\s*;|,(?="|[^,]*$))(.*)')
_TAGS = re.compile(r"""[A-Z]'*, *(.*\||[a-z]{1,2}'*"? *(,|$))|[\s;"][a-z]{1,2}'*, *[A-Z]""", re.MULTILINE)
_SECTION = re.compile(r"[A-Z]{1,2}'*")
_PHRASE = re.compile(r"[a-z]{1,2}'*")
_MAX_ROW_LENGTH = 2000
_NON_MUSIC = (SILENCE, "end")


@dataclass(frozen=True)
class _SalamiLine:
    entry: Entry  # with no label
    section: str
    phrase: str
    function: str
    chords: str

    @property
    def non_music(self) -> str:
        return self.function if self.function.lower() in _NON_MUSIC and not self.section else ""


def _line(number: int, text: str) -> _SalamiLine | None:
    row = _ROW.fullmatch(text)
    if not row or (time := parse_time(row[1])) is None:
        return None
    rest = row[2].strip().strip('"')
    if re.match(r"[\d.,:]+(\W|$)", rest):
        return None  # it has an end, as in a lab file
    first, last = rest.find("|"), rest.rfind("|") + 1
    chords, words = (rest[first:last], rest[:first]) if last > first + 1 else ("", rest)
    # A bracket opens or closes the passage in which an instrument leads.
    tags = [tag.strip() for tag in words.split(",") if tag.strip() and not re.search(r"[()]", tag)]
    section, phrase = (next(filter(kind.fullmatch, tags), "") for kind in (_SECTION, _PHRASE))
    function = next((tag for tag in tags if tag not in (section, phrase)), "")
    return _SalamiLine(Entry(number, time, None, ""), section, phrase, function, " ".join(chords.split()))


def _lines(source: Source) -> dict[int, _SalamiLine | None]:
    """By line number, from the first with tags or a time. None for a line that cannot be parsed."""
    lines: dict[int, _SalamiLine | None] = {}
    for number, text in enumerate(source.lines(), 1):
        if text.strip(' \t,;"') and not is_comment(text):
            line = _line(number, text[:_MAX_ROW_LENGTH])
            if line or lines or _TAGS.search(text[:_MAX_ROW_LENGTH]):
                lines[number] = line
    return lines


def recognises(source: Source) -> bool:
    if not _TAGS.search(source.text[:2000]):
        return False
    every = _lines(source).values()
    lines = [each for each in every if each]
    fitting = sum(bool(each.phrase or each.chords or each.non_music or each.section == "Z") for each in lines)
    has_both_levels = any(each.section and (each.phrase or each.chords) for each in lines)
    return has_both_levels and fitting >= 0.6 * len(every)


def read(source: Source, duration: float | None) -> list[Annotation]:
    """The sections by letter and then by function, with the phrases as a finer level."""
    lines = []
    for number, line in _lines(source).items():
        if line is None:
            raise source.error("the row is not a time and its labels", number)
        lines.append(line)
    # Music that goes on after a silence is still in its section.
    starts, current = [], None
    for before, line in zip([None, *lines], lines, strict=False):
        current = line if line.section else current
        if line.section or line.non_music:
            starts.append(line)
        elif before is None or before.non_music:
            starts.append(replace(current or line, entry=line.entry))
    progressions = dict.fromkeys(each.chords for each in lines if each.chords)
    phrase_of = {chords: letter(index).lower() for index, chords in enumerate(progressions)}

    def level(rows: list[_SalamiLine], labels: list[str]) -> Segments:
        entries = [replace(x.entry, label=x.non_music or text) for x, text in zip(rows, labels, strict=True)]
        return to_segments(source, entries, duration)

    letters = level(starts, [each.section or each.function for each in starts])
    functions = level(starts, [each.function or each.section for each in starts])
    phrases = level(lines, [each.phrase or phrase_of.get(each.chords) or each.section for each in lines])
    named = tuple(
        replace(each, name="" if function.label == each.label else function.label)
        for each, function in zip(letters, functions, strict=True)
    )
    comment = re.search(r"^# *title: *(.*)", source.text, re.MULTILINE)
    title, hierarchy = comment[1].strip() if comment else "", Hierarchy({2: named, 3: phrases}, 2)
    first = to_annotation(named, duration, title=title, source="letters", hierarchy=hierarchy)
    second = replace(first, segments=functions, source="functions")
    return [first] if functions == letters else [first, second]


READER = FormatReader(recognises, read, heuristic=True)
