"""The table of readers. It is apart from that of the formats, so that a run which only writes loads none."""

from collections.abc import Callable
from dataclasses import dataclass

from msa_gui.annotations.model import Annotation, Beats
from msa_gui.formats import cue, jams, json_segments, midi, rwc, salami, sonic_visualiser, subtitles, tilia
from msa_gui.formats.reading.source import Source
from msa_gui.formats.table.beats import read_beats
from msa_gui.formats.table.sections import read_sections


def _no_beats(source: Source) -> Beats:
    raise source.error("its format holds sections, not beats")


@dataclass(frozen=True)
class Reader:
    recognises: Callable[[Source], bool]
    sections: Callable[[Source, float | None], list[Annotation]]
    beats: Callable[[Source], Beats] = _no_beats


# A file belongs to the first that recognises it.
_READERS = (
    Reader(midi.recognises, midi.read),
    Reader(jams.recognises, jams.read, jams.read_beats),
    Reader(tilia.recognises, tilia.read, tilia.read_beats),
    Reader(json_segments.recognises, json_segments.read, json_segments.read_beats),
    Reader(sonic_visualiser.recognises, sonic_visualiser.read, sonic_visualiser.read_beats),
    Reader(subtitles.recognises, subtitles.read),
    Reader(cue.recognises, cue.read),
    Reader(salami.recognises, salami.read),
    Reader(rwc.recognises, rwc.read, rwc.read_beats),
    Reader(lambda _: True, read_sections, read_beats),
)


def reader_for(source: Source) -> Reader:
    return next(reader for reader in _READERS if reader.recognises(source))
