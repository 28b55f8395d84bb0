"""Choosing a file's reader. Imported on the first read, since the table reader is slow to load."""

from msa_gui.formats.reading.source import FormatReader, Source
from msa_gui.formats.registry import FORMATS
from msa_gui.formats.table.beats import read_beats
from msa_gui.formats.table.sections import read_sections

TABLE_READER = FormatReader(lambda source: True, read_sections, read_beats)


def reader_for(source: Source) -> FormatReader:
    """The first in `FORMATS` that recognises the file; failing that, the reader of tables and text lists."""
    readers = sorted((each.reader for each in FORMATS.values() if each.reader), key=lambda x: x.heuristic)
    return next((each for each in readers if each.recognises(source)), TABLE_READER)
