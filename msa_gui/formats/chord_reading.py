"""Reading chords or keys from any format that has labelled spans."""

import re
from dataclasses import replace
from functools import partial
from itertools import chain

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, Segment
from msa_gui.annotations.text.times import LONGEST_SECONDS, number_text, parse_time
from msa_gui.formats import Content, jams, rwc, salami
from msa_gui.formats.jams import chords as jams_chords
from msa_gui.formats.jams.reading import section_parts
from msa_gui.formats.readers import TABLE_READER, reader_for
from msa_gui.formats.reading.choices import readable, try_reading
from msa_gui.formats.reading.chord_labels import are_chords_or_keys, are_keys, chord_label, key_label
from msa_gui.formats.reading.source import Source
from msa_gui.formats.table.rows import is_comment
from msa_gui.formats.table.sections import read_sections

_COLUMNS = ("chord", "chords", "chord_label", "harmony", "key")  # best first
_WORD = re.compile(r'[^\s,;|"<>]+')


def _spans(source: Source, duration: float | None) -> list[Annotation]:
    reader, source = reader_for(source), replace(source, item="chord")
    if reader in (salami.READER, rwc.READER):
        raise source.error(
            "only the sections of its format can be read, so use the song's lab file of chords"
        )
    if reader is TABLE_READER:
        return read_sections(source, duration, _COLUMNS)
    return reader.sections(source, duration)


def read(source: Source, duration: float | None) -> list[Annotation]:
    """Each has `chords` and no `segments`, or else a `flaw`."""
    if jams.READER.recognises(source):
        return jams_chords.read(source, duration)
    return [
        each if each.flaw else try_reading(each.source, partial(_as_chords, source, each))
        for each in _spans(source, duration)
    ]


def content_of(source: Source) -> Content:
    """Raises AnnotationError."""
    if jams.READER.recognises(source):
        if not any(jams_chords.chord_parts(source)):
            return "sections"
        return "both" if section_parts(source) else "chords"
    first = readable(reader_for(source).sections(source, LONGEST_SECONDS))[0]
    return "chords" if are_chords_or_keys(source.path, first.segments) else "sections"


def _as_chords(source: Source, spans: Annotation) -> Annotation:
    holds_keys, warnings = are_keys(source.path, spans.segments), spans.warnings
    segments = []
    for each in spans.segments:
        try:
            segments.append(
                Segment(each.start, each.end, (key_label if holds_keys else chord_label)(each.text))
            )
        except ValueError as error:
            raise source.error(str(error), _location(source, each)) from None
    if not (holds_keys or are_chords_or_keys(source.path, spans.segments)):
        warnings += (f"The labels in {source.path.name} were taken as chords, but may be those of sections.",)
    track = ChordTrack(keys=tuple(segments)) if holds_keys else ChordTrack(tuple(segments))
    return replace(
        spans, segments=(), hierarchy=None, edited=False, blind=False, warnings=warnings, chords=track,
        chords_by="file", keys_by="file",
    )  # fmt: skip


def _location(source: Source, span: Segment) -> int | str:
    """The first row that has the label, or else that begins with its time."""
    rows = [
        (number, words)
        for number, line in enumerate(source.text.split("\n"), 1)
        if not is_comment(line) and re.search(r"\d", line) and (words := _WORD.findall(line))
    ]
    label = _WORD.findall(span.text)
    with_label = (number for number, words in rows if label and set(label) <= set(words))
    with_time = (number for number, words in rows if parse_time(words[0]) == span.start)
    return next(chain(with_label, with_time), f"at {number_text(span.start)} s")
