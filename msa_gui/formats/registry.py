"""The table of formats. A new format is a module in this package and an entry in `FORMATS`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

from msa_gui.annotations.model import Annotation
from msa_gui.formats import (
    beat_list,
    chapters,
    chord_lab,
    cue,
    jams,
    json_segments,
    lab,
    lead_sheets,
    lrc,
    midi,
    pro_tools,
    reaper,
    rwc,
    salami,
    spreadsheet,
    subtitles,
    tilia,
)
from msa_gui.formats import sonic_visualiser as sv
from msa_gui.formats.reading.source import FormatReader


@dataclass(frozen=True)
class Format:
    """A file format. One with no `reader` is read by another format's, or as a table or a text list."""

    name: str  # as given to --format
    title: str
    suffix: str
    writer: Callable[[Annotation], bytes] | None = None
    reader: FormatReader | None = None
    caveat: Callable[[Annotation], str | None] = lambda annotation: None  # a warning to show on export
    readable: bool = True  # whether sections can be read from it
    refers_to_audio: bool = False  # it names the audio file or counts its sample frames
    has_credits: bool = False  # it holds the song's tags
    needs_chords: bool = False  # it is written from `Annotation.chords`
    has_chord_style: bool = False  # it follows `Annotation.chord_style`; the others are at sounding pitch

    @property
    def names_annotator(self) -> bool:
        return self.has_credits and not self.has_chord_style

    @property
    def may_hold_chords(self) -> bool:
        return self.needs_chords or self.name == "jams"

    @property
    def writable(self) -> bool:
        return self.writer is not None


_chord_lab = partial(Format, caveat=chord_lab.caveat, readable=False, needs_chords=True)
_lead_sheet = partial(Format, readable=False, has_credits=True, needs_chords=True, has_chord_style=True)
# An ending belongs to the first writable format that has it.
FORMATS = {
    each.name: each
    for each in (
        Format("lab", "MIREX lab", ".lab", lab.write),
        Format("audacity", "Audacity labels", ".txt", lab.write_audacity),
        Format("csv", "CSV table", ".csv", spreadsheet.write),
        Format("jams", "JAMS", ".jams", jams.write, jams.READER, refers_to_audio=True, has_credits=True),
        Format("json", "JSON", ".json", json_segments.write, json_segments.READER, refers_to_audio=True),
        Format("sv-csv", "Sonic Visualiser CSV", ".csv", sv.write_csv),
        Format("svl", "Sonic Visualiser layer", ".svl", sv.write, sv.READER, sv.caveat, refers_to_audio=True),
        Format("reaper", "REAPER regions", ".csv", reaper.write),
        Format("midi", "MIDI markers and tempo map", ".mid", midi.write, midi.READER),
        Format("cue", "CUE sheet", ".cue", cue.write, cue.READER, cue.caveat, refers_to_audio=True),
        Format("srt", "SRT subtitles", ".srt", subtitles.write_srt, subtitles.READER),
        Format("vtt", "WebVTT subtitles", ".vtt", subtitles.write_vtt, subtitles.READER),
        Format("chapters", "Chapter list for video", ".txt", chapters.write, caveat=chapters.caveat),
        Format("tilia", "TiLiA hierarchy", ".csv", tilia.write),
        Format("beats", "Beats and bars", ".beats", beat_list.write, readable=False),
        _chord_lab("chords", "Chords as lab", chord_lab.CHORDS_SUFFIX, chord_lab.write_chords),
        _chord_lab("key", "Key as lab", chord_lab.KEY_SUFFIX, chord_lab.write_keys),
        _lead_sheet("chordpro", "ChordPro chord sheet", ".cho", lead_sheets.write_chordpro),
        _lead_sheet(
            "musicxml",
            "MusicXML lead sheet",
            ".musicxml",
            lead_sheets.write_musicxml,
            caveat=lead_sheets.musicxml_caveat,
        ),
        Format("tilia-json", "TiLiA file or export", ".tla", reader=tilia.READER),
        Format("lrc", "LRC lyrics", ".lrc", reader=lrc.READER),
        Format("pro-tools", "Pro Tools session info", ".txt", reader=pro_tools.READER),
        Format("salami", "SALAMI or Billboard", ".txt", reader=salami.READER),
        Format("rwc", "RWC", ".txt", reader=rwc.READER),
        Format("harmonix", "Harmonix segments", ".txt"),
    )
}
# Research tools take each label in these for a type. CSV and JSON have a column for it; the rest are played.
SCORED_BY_LABEL = ("lab", "audacity", "jams", "sv-csv", "svl", "tilia")
_READABLE_SUFFIXES = dict.fromkeys(each.suffix for each in FORMATS.values() if each.readable)
ANNOTATION_SUFFIXES = (*_READABLE_SUFFIXES, ".tsv", ".midi")


def format_for(path: str | PathLike[str], source: Path | None = None) -> Format:
    """The format to write for a file's ending, and lab where the ending says nothing.

    What is named after `source` has a plain ending: the sections of off.key.mp3 are off.key.lab.
    """
    path = Path(path)
    ending = path.suffix.lower()
    for each in (FORMATS["chords"], FORMATS["key"]):
        if path.name.lower().endswith(each.suffix) and not (source and source.stem == path.stem):
            return each
    if ending == ".json":  # scripts written for earlier releases expect lab here
        return FORMATS["lab"]
    matches = (x for x in FORMATS.values() if x.writable and ending in (x.suffix, f".{x.name}"))
    return next(matches, FORMATS["lab"])
