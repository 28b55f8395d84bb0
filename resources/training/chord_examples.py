"""The chord network's training set: chroma with people's chords and tonics."""

from dataclasses import dataclass, replace
from pathlib import Path

import mir_eval
import numpy as np

from msa_gui.features.beat_sync import subdivided
from msa_gui.features.nnls_chroma import CHROMA_RATE, compute_nnls_chroma
from msa_gui.features.spectra import RATE
from msa_gui.learned.chord_network import QUALITIES
from resources.training import lead_sheets, rendering
from resources.training.instruments import Singer
from resources.training.lead_sheets import LabRows, LeadSheet, lab_rows
from resources.training.progressions import functional_chords
from resources.training.recordings import rng_for
from resources.training.split import split

# Billboard's own chroma; that chroma as tones, analysed again; its chords, played by the band; new chords,
# likewise; and drums or speech.
KINDS = ("own", "tones", "played", "composed", "chordless")
CLASSES = 12 * len(QUALITIES) + 1  # each root's qualities, and last no chord
_NEW = {"composed": 500, "chordless": 90}  # how many of each
_PLAYED_SECONDS = 70
_LEAD = 0.5 / CHROMA_RATE  # seconds by which changes come earlier in Billboard's chroma than in ours


@dataclass(frozen=True, eq=False)
class ChordExample:
    """A song's chroma and beats, and the labels of each of its chords."""

    chroma: np.ndarray  # (frames, 24)
    lead: np.ndarray  # seconds by which the chroma is early
    times: np.ndarray  # (beats,) seconds
    positions: np.ndarray
    starts: np.ndarray  # (chords,) seconds
    classes: np.ndarray  # (chords, CLASSES): those that are right, which for an unknown chord is all
    basses: np.ndarray  # (chords, 12), likewise
    keys: np.ndarray  # (chords, 12 tonics x 2 modes), likewise


def example_names(corpus: Path) -> list[str]:
    songs = split(corpus / "billboard")["training"]
    return [f"{kind}-{song}" for kind in KINDS[:3] for song in songs] + [
        f"{kind}-{number:04}" for kind, count in _NEW.items() for number in range(count)
    ]


def _qualities(notes: np.ndarray) -> tuple[str, ...]:
    """Those that fit a chord's (12,) semitones above its root."""
    if notes[4]:
        return ("7",) if notes[10] else ("maj7",) if notes[11] else ("maj",)
    if notes[3] and notes[6] and not notes[7]:
        return ("hdim7",) if notes[10] else ("dim7",) if notes[9] else ("dim",)
    if notes[3]:
        return ("min7",) if notes[10] else ("min",)
    return ("sus4",) if notes[5] else ("7", "min7") if notes[10] else ("maj", "min")


def chord_targets(labels: list[str]) -> tuple[np.ndarray, np.ndarray]:
    """`classes` and `basses` of a ChordExample, from labels in Harte's syntax."""
    classes, basses = np.zeros((len(labels), CLASSES), bool), np.ones((len(labels), 12), bool)
    for at, (root, notes, bass) in enumerate(zip(*mir_eval.chord.encode_many(labels), strict=True)):
        if root < 0:
            classes[at, -1 if labels[at] == "N" else slice(None)] = True
        else:
            classes[at, [root * len(QUALITIES) + QUALITIES.index(each) for each in _qualities(notes)]] = True
            basses[at] = np.arange(12) == (root + bass) % 12
    return classes, basses


def key_targets(chords: LabRows, tonics: LabRows) -> np.ndarray:
    """`keys` of a ChordExample. Billboard gives no mode, so it is that of most chords on the tonic."""
    starts, ends, labels = zip(*chords, strict=True)
    roots, notes, _ = mir_eval.chord.encode_many(list(labels))
    keys, middles = np.ones((len(chords), 12, 2), bool), np.add(starts, ends) / 2
    for start, end, name in tonics:
        if name[0] in "ABCDEFG":
            tonic, inside = mir_eval.chord.pitch_class_to_semitone(name), (start <= middles) & (middles < end)
            seconds = (np.subtract(ends, starts) * inside * (roots == tonic)) @ notes[:, [4, 3]]
            keys[inside] = np.outer(np.arange(12) == tonic, seconds >= seconds.max() / 2)
    return keys.reshape(-1, 24)


def _excerpt(sheet: LeadSheet, chords: LabRows, rng: np.random.Generator) -> tuple[LeadSheet, LabRows]:
    """Some sections in a row, from one second on."""
    times, sections = sheet.times, [each for each in sheet.sections if each.letter != "silence"]
    early = [each.first for each in sections if times[each.first] < times[-1] - _PLAYED_SECONDS]
    first = rng.choice(early or [sections[0].first])
    kept = [each for each in sections if 0 <= times[each.first] - times[first] < _PLAYED_SECONDS]
    stop, shift = kept[-1].stop, 1 - times[first]
    return replace(
        sheet,
        times=times[first : stop + 1] + shift,
        positions=sheet.positions[first:stop],
        sections=[replace(each, first=each.first - first, stop=each.stop - first) for each in kept],
        phrases=sheet.phrases - first,
        chroma=None,
    ), [(start + shift, end + shift, label) for start, end, label in chords]


def _played(sheet: LeadSheet, chords: LabRows, rng: np.random.Generator) -> ChordExample:
    """The band plays the chords, to the nearest half beat."""
    starts, _, names = zip(*chords, strict=True)
    halves = subdivided(sheet.times, 2)
    labels = [names[max(at - 1, 0)] for at in np.searchsorted(starts, (halves[1:] + halves[:-1]) / 2)]
    voicings, turn = [], rng.integers(4)
    for root, notes, bass in zip(*mir_eval.chord.encode_many(labels), strict=True):
        tones = np.roll(np.flatnonzero(notes > 0), turn) if root >= 0 else [0]
        voicings.append((root + np.r_[bass, np.resize(tones, 5)]) % 12)
    key = max(range(12), key=lambda key: np.isin(voicings, lead_sheets.scale_of(key)).sum())
    style = "solo" if sheet.style == "metal" or rng.random() < 0.15 else sheet.style  # metal has no thirds
    sound = rendering.with_band(replace(sheet, chords=np.array(voicings), key=key, style=style), rng)
    targets = chord_targets(["N", *("X" if each == "N" else each for each in labels), "N"])
    starts, any_key = np.r_[0, halves], np.ones((len(halves) + 1, 24), bool)
    chroma = compute_nnls_chroma(sound)
    return ChordExample(chroma, np.array(0), sheet.times[:-1], sheet.positions, starts, *targets, any_key)


def _speech(size: int, rng: np.random.Generator) -> np.ndarray:
    """(size,) samples of syllables of wandering pitch, with pauses."""
    speaker, pitch, spread, parts = Singer(rng, rapping=True), rng.integers(43, 60), rng.uniform(0.1, 2), []
    while sum(map(len, parts)) < size:
        seconds, syllable = rng.uniform(0.08, 0.3), int(rng.integers(30))
        parts.append(speaker.note(pitch + round(rng.normal(0, spread)), seconds, syllable))
        parts.append(np.zeros(round(RATE * rng.choice([0, 0.02, 0.06, 0.5], p=[0.3, 0.3, 0.3, 0.1]))))
    return np.concatenate(parts)[:size].astype(np.float32)


def _chordless(rng: np.random.Generator) -> ChordExample:
    sheet = lead_sheets.new_sheet(lead_sheets.clip_form(rng), rng)
    drums = rendering.with_band(sheet, rng, drums_alone=True)
    gains = [(1, 0), (0.003, 0.1), (1, 0.1)][rng.choice(3, p=[0.4, 0.45, 0.15])]
    chroma = compute_nnls_chroma(gains[0] * drums + gains[1] * _speech(len(drums), rng))
    labels = np.zeros(1), *chord_targets(["N"]), np.ones((1, 24), bool)
    return ChordExample(chroma, np.array(0), sheet.times[:-1], sheet.positions, *labels)


def make_example(corpus: Path, name: str) -> ChordExample:
    rng, (kind, song), billboard = rng_for(name), name.split("-"), corpus / "billboard"
    if kind == "chordless":
        return _chordless(rng)
    if kind == "composed":
        form = [(12.0, "verse"), (12.0, "chorus")]
        sheet = lead_sheets.new_sheet(form, rng, solo=rng.random() < 0.5)
        return _played(sheet, functional_chords(sheet, rng), rng)
    sheet = lead_sheets.billboard_sheet(billboard, song, False, rng)
    chords = lab_rows(billboard / "chords" / f"{song}.lab")
    if kind == "played":
        return _played(*_excerpt(sheet, chords, rng), rng)
    assert sheet.chroma is not None
    chroma = sheet.chroma[0] / 16
    if kind == "tones":
        overtones = rng.choice([0, rng.uniform(0.1, 0.6)])
        chroma = compute_nnls_chroma(rendering.with_metronome(sheet, rng, overtones))
    starts, targets = np.array([each[0] for each in chords]), chord_targets([each[2] for each in chords])
    keys = key_targets(chords, lab_rows(billboard / "tonics" / f"{song}.lab"))
    return ChordExample(chroma, np.array(_LEAD), sheet.times[:-1], sheet.positions, starts, *targets, keys)


def prepare(corpus: Path, work: Path, name: str) -> None:
    path = work / "chords" / f"{name}.npz"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        np.savez(path.with_suffix(".part.npz"), **vars(make_example(corpus, name)))
        path.with_suffix(".part.npz").replace(path)


def load(work: Path, name: str) -> ChordExample:
    with np.load(work / "chords" / f"{name}.npz") as file:
        return ChordExample(**file)
