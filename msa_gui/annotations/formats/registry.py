"""The table of formats."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from msa_gui.annotations.formats import (
    audacity,
    beat_list,
    cue,
    jams,
    lab,
    midi,
    reaper,
    spreadsheet,
    sv_csv,
    svl,
    tilia,
)
from msa_gui.annotations.model import Annotation, Beats
from msa_gui.annotations.reading.source import Source
from msa_gui.annotations.table.read_beats import read_beats
from msa_gui.annotations.table.read_sections import read_sections


@dataclass(frozen=True)
class Reader:
    sections: Callable[[Source, float | None], list[Annotation]]
    beats: Callable[[Source], Beats]
    recognises: Callable[[Source], bool] = lambda source: False


@dataclass(frozen=True)
class Format:
    name: str  # as given to --format
    title: str
    suffix: str
    reader: Reader | None = None
    writer: Callable[[Annotation], bytes] | None = None

    @property
    def readable(self) -> bool:
        """Whether sections can be read from it."""
        return self.reader is not None

    @property
    def writable(self) -> bool:
        return self.writer is not None


# Takes whatever no other reader recognises.
TABLE = Reader(read_sections, read_beats)
_JAMS = Reader(jams.read, jams.read_beats, jams.recognises)
_SVL = Reader(svl.read, svl.read_beats, svl.recognises)

# An ending belongs to the first writable format that has it.
FORMATS = {
    each.name: each
    for each in (
        Format("lab", "MIREX lab", ".lab", TABLE, lab.write),
        Format("audacity", "Audacity labels", ".txt", TABLE, audacity.write),
        Format("csv", "CSV table", ".csv", TABLE, spreadsheet.write),
        Format("jams", "JAMS", ".jams", _JAMS, jams.write),
        Format("sv-csv", "Sonic Visualiser CSV", ".csv", TABLE, sv_csv.write),
        Format("svl", "Sonic Visualiser layer", ".svl", _SVL, svl.write),
        Format("salami", "SALAMI", ".txt", TABLE),
        Format("harmonix", "Harmonix segments", ".txt", TABLE),
        Format("reaper", "REAPER regions", ".csv", TABLE, reaper.write),
        Format("midi", "MIDI markers and tempo map", ".mid", writer=midi.write),
        Format("cue", "CUE sheet", ".cue", writer=cue.write),
        Format("tilia", "TiLiA hierarchy", ".csv", TABLE, tilia.write),
        Format("beats", "Beats and bars", ".beats", writer=beat_list.write),
    )
}


def format_for(path: str | PathLike[str]) -> Format:
    """The format to write for a file's ending, and lab where the ending says nothing."""
    ending = Path(path).suffix.lower()
    matches = (
        each for each in FORMATS.values() if each.writable and ending in (each.suffix, f".{each.name}")
    )
    return next(matches, FORMATS["lab"])


def reader_for(source: Source) -> Reader:
    readers = (each.reader for each in FORMATS.values() if each.reader)
    return next((reader for reader in readers if reader.recognises(source)), TABLE)
