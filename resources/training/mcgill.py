"""Reads McGill Billboard 2.0 as it is published, and writes the corpus that training reads."""

import csv
import json
import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path

import numpy as np

from msa_gui.annotations.model import SILENCE
from msa_gui.errors import AnnotationError
from msa_gui.features.nnls_chroma import CHROMA_RATE
from msa_gui.formats import read_annotations
from resources.training.lead_sheets import LabRows, lab_rows
from resources.training.split import split

INDEX = "billboard-2.0-index.csv"
_FILES = ("salami_chords.txt", "full.lab", "bothchroma.csv")
_IDS = Path(__file__).with_name("billboard_ids.txt")
_MIN_SILENCE = 1.0  # seconds


@dataclass(frozen=True)
class _Phrase:
    start: float
    bars: list[int]  # the beats in each
    tonic: str
    metre: str


def _beats_in(metre: str) -> int:
    count, unit = map(int, metre.split("/"))
    return count // 3 if unit == 8 and count % 3 == 0 else count


def _phrases(text: str) -> list[_Phrase]:
    """One for each timed line, the end too. A comment sets the metre or the tonic from there on."""
    phrases, settings = [], {}
    for line in filter(str.strip, text.splitlines()):
        if line.startswith("#"):
            name, _, value = line[1:].partition(":")
            settings[name.strip()] = value.strip()
            continue
        before, *bars = line.split("|")
        repeats = re.match(r"\s*x(\d+)", bars.pop()) if bars else None
        metres = (re.match(r"\s*\((\d+/\d+)\)", bar) for bar in bars)
        beats = [_beats_in(own[1] if own else settings["metre"]) for own in metres]
        beats *= int(repeats[1]) if repeats else 1
        phrases.append(_Phrase(float(before.split()[0]), beats, settings["tonic"], settings["metre"]))
    return phrases


def _beats(phrases: list[_Phrase]) -> list[tuple[float, int]]:
    """Times and places in the bar. Only phrases are timed, so their beats are spread evenly."""
    beats: list[tuple[float, int]] = []
    for phrase, following in pairwise(phrases):
        places = [place + 1 for bar in phrase.bars for place in range(bar)]
        beats += zip(np.linspace(phrase.start, following.start, len(places), False), places, strict=True)
    return beats


def _merged(rows: LabRows) -> LabRows:
    runs = [list(run) for _, run in groupby(rows, lambda row: row[2])]
    return [(run[0][0], run[-1][1], run[0][2]) for run in runs]


def _without_short_silences(rows: LabRows) -> LabRows:
    kept = [row for row in rows if row[2] != SILENCE or row[1] - row[0] >= _MIN_SILENCE]
    edges = [0.0, *(start for start, *_ in kept[1:]), rows[-1][1]]
    return [(*span, row[2]) for span, row in zip(pairwise(edges), kept, strict=True)]


def _write(path: Path, rows: Iterable[Iterable[object]]) -> None:
    lines = ("\t".join(f"{x:.3f}" if isinstance(x, float) else str(x) for x in row) for row in rows)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def _convert_song(song: str, annotation: Path, chords: Path, chroma: Path, out: Path) -> str:
    """Write one song's files, and return its first metre."""
    phrases, sections = _phrases(annotation.read_text("utf-8")), read_annotations(annotation)[0].segments
    spans = [(one.start, following.start, one) for one, following in pairwise(phrases)]
    lanes = {
        "": [(each.start, each.end, each.label.rstrip("'")) for each in sections],
        "names": [(each.start, each.end, each.text) for each in sections],
        "phrases": [(*span, f"{len(one.bars)} bars" if one.bars else SILENCE) for *span, one in spans],
        "tonics": _merged([(*span, one.tonic) for *span, one in spans]),
        "chords": _merged(lab_rows(chords)),
    }
    for folder, rows in lanes.items():
        _write(out / folder / f"{song}.lab", _without_short_silences(rows))
    _write(out / f"{song}.beats", _beats(phrases))
    # Bass and treble, each from A, at twice our rate. They are kept in sixteenths.
    frames = np.loadtxt(chroma, np.float16, delimiter=",", usecols=range(2, 26), ndmin=2)[::2].reshape(
        -1, 2, 12
    )
    bass, treble = np.roll(np.round(16 * frames).clip(0, 255).astype(np.uint8), -3, axis=2).swapaxes(0, 1)
    np.savez(out / f"{song}.npz", bass=bass, treble=treble, hop=1 / CHROMA_RATE)
    return phrases[0].metre


def _write_forms(billboard: Path, path: Path) -> None:
    lines = []
    for song in split(billboard)["training"]:
        times, positions = np.loadtxt(billboard / f"{song}.beats").T
        sections = lab_rows(billboard / "names" / f"{song}.lab")
        lines.append([json.dumps({"sections": sections, "downbeats": times[positions == 1].tolist()})])
    _write(path, lines)


def convert(published: Path, corpus: Path) -> None:
    """`published` has the index, and somewhere below it the unpacked archives. Raises AnnotationError.

    Billboard's own forms stand in for a missing `forms` folder.
    """
    wanted, billboard = _IDS.read_text("utf-8").partition("\n")[2].split(), corpus / "billboard"
    found = [{path.parent.name: path for path in sorted(published.rglob(name))} for name in _FILES]
    with (published / INDEX).open(encoding="utf-8", newline="") as file:
        listed = {row["id"].zfill(4): row for row in csv.DictReader(file)}
    index = [("id", "artist", "title", "metre")]
    for song in (each for each in wanted if each in listed and any(each in paths for paths in found)):
        if missing := [name for name, paths in zip(_FILES, found, strict=True) if song not in paths]:
            raise AnnotationError(f"{published} has no {missing[0]} for song {song}.")
        try:
            metre = _convert_song(song, *(paths[song] for paths in found), billboard)
        except (ValueError, LookupError) as error:
            raise AnnotationError(f"Cannot read song {song} in {published}: {error!r}.") from error
        index.append((song, listed[song]["artist"], listed[song]["title"], metre))
    if len(index) == 1:
        raise AnnotationError(f"{published} has no song's folder, such as 0003. Unpack the archives there.")
    _write(billboard / "index.tsv", index)
    print(f"Billboard: read {len(index) - 1} of {len(wanted)} songs", flush=True)
    if (published / "forms").is_dir():
        shutil.copytree(published / "forms", corpus / "forms", dirs_exist_ok=True)
    else:
        _write_forms(billboard, corpus / "forms" / "billboard.jsonl")
