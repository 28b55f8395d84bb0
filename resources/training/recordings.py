"""The training set: synthesised once, and kept as spectrograms with their labels."""

import csv
import functools
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import compute_spectra
from resources.training import lead_sheets, rendering
from resources.training.split import split

SEED = 1
_COMPOSED = {"song": 450, "solo": 120, "clip": 700, "drums": 200}  # how many of each kind are composed
_STEP, _LOWEST = 0.5, -80  # dB, to keep a level in a byte


@dataclass(frozen=True, eq=False)
class Recording:
    """Frame-level features in dB, and the labels of its LeadSheet."""

    mel: np.ndarray
    cqt: np.ndarray
    loudness: np.ndarray
    times: np.ndarray  # seconds: of the beats, and the end of the last
    positions: np.ndarray
    sections: np.ndarray  # (sections, 4): first beat, stop, type (-1 for silence), name
    phrases: np.ndarray
    parts: np.ndarray


def recording_names(corpus: Path) -> list[str]:
    real = split(corpus / "billboard")["training"]
    return [f"{kind}-{song}" for kind in ("plain", "band") for song in real] + [
        f"{kind}-{number:04}" for kind, count in _COMPOSED.items() for number in range(count)
    ]


def rng_for(*names: str) -> np.random.Generator:
    return np.random.default_rng([SEED, *(zlib.crc32(name.encode()) for name in names)])


@functools.cache
def _compound(billboard: Path) -> set[str]:
    with (billboard / "index.tsv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return {row["id"] for row in rows if row["metre"].endswith("/8")}


_song_forms, _concert_forms = (
    functools.cache(lead_sheets.song_forms),
    functools.cache(lead_sheets.concert_forms),
)


def synthesise(corpus: Path, name: str) -> tuple[lead_sheets.LeadSheet, np.ndarray]:
    rng, (kind, song) = rng_for(name), name.split("-")
    if kind in ("plain", "band"):
        billboard = corpus / "billboard"
        sheet = lead_sheets.billboard_sheet(billboard, song, song in _compound(billboard), rng)
        return sheet, (rendering.with_metronome if kind == "plain" else rendering.with_band)(sheet, rng)
    folder = corpus / "forms"
    forms = _song_forms(folder) if kind != "solo" else _concert_forms(folder) or [lead_sheets.dance_form(rng)]
    form = forms[rng.integers(len(forms))]
    if kind in ("clip", "drums"):
        form = lead_sheets.clip_form(rng)
    elif kind == "solo" and rng.random() < 0.5:
        form = lead_sheets.dance_form(rng)
    sheet = lead_sheets.new_sheet(form, rng, solo=kind == "solo")
    return sheet, rendering.with_band(sheet, rng, drums_alone=kind == "drums")


def record(corpus: Path, work: Path, name: str) -> None:
    path = work / "recordings" / f"{name}.npz"
    if path.exists():
        return
    sheet, sound = synthesise(corpus, name)
    spectra, letters = compute_spectra(sound), sorted({each.letter for each in sheet.sections})
    sections = [
        (each.first, each.stop, -1 if each.letter == "silence" else letters.index(each.letter), each.name)
        for each in sheet.sections
    ]
    mel, cqt = (
        np.clip(np.round((levels - _LOWEST) / _STEP), 0, 255).astype(np.uint8)
        for levels in (spectra.mel, compute_cqt(sound))
    )
    labels = sheet.times, sheet.positions, np.array(sections), sheet.phrases, np.array(sheet.parts)
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savez(path.with_suffix(".part.npz"), **vars(Recording(mel, cqt, spectra.loudness, *labels)))
    path.with_suffix(".part.npz").replace(path)


def load(work: Path, name: str) -> Recording:
    with np.load(work / "recordings" / f"{name}.npz") as file:
        arrays = dict(file)
    for levels in ("mel", "cqt"):
        arrays[levels] = arrays[levels].astype(np.float32) * _STEP + _LOWEST
    return Recording(**arrays)
