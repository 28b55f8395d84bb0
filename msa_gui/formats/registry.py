"""The table of formats."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from msa_gui.annotations.model import Annotation
from msa_gui.formats import (
    beat_list,
    chapters,
    cue,
    jams,
    json_segments,
    lab,
    midi,
    reaper,
    sonic_visualiser,
    spreadsheet,
    subtitles,
    tilia,
)


@dataclass(frozen=True)
class Format:
    name: str  # as given to --format
    title: str
    suffix: str
    writer: Callable[[Annotation], bytes] | None = None
    caveat: Callable[[Annotation], str | None] = lambda annotation: None  # to tell whoever writes it
    readable: bool = True  # whether sections can be read from it
    refers_to_audio: bool = False  # it names the audio file or counts its sample frames

    @property
    def writable(self) -> bool:
        return self.writer is not None


# An ending belongs to the first writable format that has it.
FORMATS = {
    each.name: each
    for each in (
        Format("lab", "MIREX lab", ".lab", lab.write),
        Format("audacity", "Audacity labels", ".txt", lab.write_audacity),
        Format("csv", "CSV table", ".csv", spreadsheet.write),
        Format("jams", "JAMS", ".jams", jams.write, refers_to_audio=True),
        Format("json", "JSON", ".json", json_segments.write, refers_to_audio=True),
        Format("sv-csv", "Sonic Visualiser CSV", ".csv", sonic_visualiser.write_csv),
        Format(
            "svl",
            "Sonic Visualiser layer",
            ".svl",
            sonic_visualiser.write_layer,
            sonic_visualiser.layer_caveat,
            refers_to_audio=True,
        ),
        Format("reaper", "REAPER regions", ".csv", reaper.write),
        Format("midi", "MIDI markers and tempo map", ".mid", midi.write),
        Format("cue", "CUE sheet", ".cue", cue.write, cue.caveat, refers_to_audio=True),
        Format("srt", "SRT subtitles", ".srt", subtitles.write_srt),
        Format("vtt", "WebVTT subtitles", ".vtt", subtitles.write_vtt),
        Format("chapters", "Chapter list for video", ".txt", chapters.write, chapters.caveat),
        Format("tilia", "TiLiA hierarchy", ".csv", tilia.write),
        Format("beats", "Beats and bars", ".beats", beat_list.write, readable=False),
        Format("tilia-json", "TiLiA file or export", ".tla"),
        Format("salami", "SALAMI or Billboard", ".txt"),
        Format("rwc", "RWC", ".txt"),
        Format("harmonix", "Harmonix segments", ".txt"),
    )
}
ANNOTATION_SUFFIXES = (
    *dict.fromkeys(each.suffix for each in FORMATS.values() if each.readable),
    ".tsv",
    ".midi",
    ".lrc",
)


def format_for(path: str | PathLike[str]) -> Format:
    """The format to write for a file's ending, and lab where the ending says nothing."""
    ending = Path(path).suffix.lower()
    if ending == ".json":  # released programs get lab for it
        return FORMATS["lab"]
    matches = (
        each for each in FORMATS.values() if each.writable and ending in (each.suffix, f".{each.name}")
    )
    return next(matches, FORMATS["lab"])
