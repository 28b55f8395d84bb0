"""The demo: a short synthesised pop song whose form and beats are known exactly."""

import functools
import itertools
import wave
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from msa_gui.annotations.model import Beats, Segment, Segments
from msa_gui.audio.demo import instruments
from msa_gui.audio.demo.instruments import RATE, crash, hat, kick, rim, snare, tom
from msa_gui.errors import WriteError
from msa_gui.files.atomic import atomic_file
from msa_gui.files.folders import state_folder

TEMPO = 120
_BEAT = 60 / TEMPO
_VERSION = 1  # names the folder, so that a changed song never replaces one that projects point to

Instrument = Callable[[int, float], np.ndarray]

# The bass note and the voicing, as MIDI pitches.
_CHORDS = {
    "C": (36, (55, 60, 64)),
    "Dm": (38, (57, 62, 65)),
    "Em": (40, (55, 59, 64)),
    "E": (40, (56, 59, 64)),
    "F": (41, (57, 60, 65)),
    "Fm": (41, (56, 60, 65)),
    "G": (43, (55, 59, 62)),
    "Ab": (44, (56, 60, 63)),
    "Am": (33, (57, 60, 64)),
    "Bb": (34, (58, 62, 65)),
    "Eb": (39, (55, 58, 63)),
}
_PITCHES = {"C": 0, "D": 2, "Eb": 3, "E": 4, "F": 5, "G": 7, "G#": 8, "Ab": 8, "A": 9, "Bb": 10, "B": 11}


@dataclass(frozen=True)
class _Arrangement:
    """One section type. Patterns are in eighth notes: "x" or a note starts, "-" holds and "." rests."""

    letter: str
    chords: str  # one a bar
    accompaniment: tuple[tuple[Instrument, str, float, float], ...]  # rhythm, level and pan
    bass: str
    drums: tuple[tuple[Callable[[], np.ndarray], str, float], ...]  # rhythm and level
    lead: Instrument
    melody: str
    loudness: float


_ARRANGEMENTS = {
    "Intro": _Arrangement(
        "A",
        "C F C G",
        ((instruments.guitar, "0-1-2-1-", 0.3, -0.3),),
        "........",
        ((hat, "x.x.x.x.", 0.2),),
        instruments.bell,
        "G5 - - - E5 - - -  A5 - - - F5 - - -  G5 - E5 - C5 - E5 -  D5 - - - - - . .",
        0.65,
    ),
    "Verse": _Arrangement(
        "B",
        "Am Em Dm Am Am Em Dm E",
        ((instruments.electric_piano, "x--x--x-", 0.12, -0.35),),
        "x--xx--.",
        ((kick, "x...x...", 0.55), (rim, "..x...x.", 0.35), (hat, "xxxxxxxx", 0.11)),
        instruments.flute,
        "E4 - A4 A4 C5 - B4 A4  B4 - G4 - E4 - . .  F4 - A4 A4 D5 - C5 B4  A4 - - - . . . .  "
        "E4 - A4 B4 C5 - E5 C5  B4 - G4 - B4 - . .  A4 - F4 A4 D5 - C5 A4  B4 - - - G#4 - . .",
        0.7,
    ),
    "Chorus": _Arrangement(
        "C",
        "F G C Am F G C C",
        ((instruments.guitar, "x-xxx-xx", 0.1, 0.55), (instruments.strings, "x-------", 0.09, -0.55)),
        "xxxxxxxx",
        ((kick, "x..xx...", 0.65), (snare, "..x...x.", 0.5), (hat, "xxxxxxxx", 0.22)),
        instruments.reed,
        "A5 - A5 G5 F5 - C5 -  D5 - G5 - - - F5 -  E5 - E5 F5 G5 - E5 D5  C5 - - - . . E5 G5  "
        "A5 - A5 G5 F5 - A5 -  B5 - G5 - D5 - F5 -  E5 - G5 - E5 - D5 -  C5 - - - - - . .",
        1.0,
    ),
    "Bridge": _Arrangement(
        "D",
        "Ab Bb Eb Ab Fm Ab Bb G",
        ((instruments.strings, "x-------", 0.15, 0.4),),
        "x-------",
        ((tom, "x...x..x", 0.35), (hat, "..x...x.", 0.12)),
        instruments.bell,
        "C6 - - - Ab5 - Eb5 -  D5 - F5 - Bb5 - - -  G5 - - - Bb5 - G5 -  Eb5 - - - . . . .  "
        "F5 - Ab5 - C6 - - -  Eb6 - C6 - Ab5 - - -  Bb5 - F5 - D6 - - -  B5 - - - D6 - - -",
        0.7,
    ),
    "Outro": _Arrangement(
        "E",
        "F Fm C C",
        ((instruments.electric_piano, "x---x---", 0.16, 0.3),),
        "x-------",
        ((rim, "x.x.x.x.", 0.1),),
        instruments.flute,
        "A4 - - - C5 - - -  Ab4 - - - F4 - - -  E4 - - - G4 - - -  C4 - - - - - - -",
        0.5,
    ),
}
_ORDER = ("Intro", "Verse", "Chorus", "Verse", "Chorus", "Bridge", "Chorus", "Outro")


def _form() -> Segments:
    lengths = (4 * _BEAT * len(_ARRANGEMENTS[name].chords.split()) for name in _ORDER)
    spans = itertools.pairwise(itertools.accumulate(lengths, initial=0.0))
    return tuple(
        Segment(start, end, _ARRANGEMENTS[name].letter, suggestion=name)
        for name, (start, end) in zip(_ORDER, spans, strict=True)
    )


FORM: Segments = _form()
_BEAT_NUMBERS = np.arange(round(FORM[-1].end / _BEAT))
BEATS = Beats(_BEAT_NUMBERS * _BEAT, _BEAT_NUMBERS % 4 + 1)


def synthesize() -> tuple[np.ndarray, int]:
    """The song as (frames, 2) float32, the same every time, and its rate in Hz."""
    frames = round(FORM[-1].end * RATE)
    sequencer = _Sequencer(frames)
    for section in FORM:
        sequencer.perform(_ARRANGEMENTS[section.suggestion], section.start)
    mix = sequencer.mix[:, :frames]
    for side, delay, level in ((0, 0.031, 0.16), (1, 0.043, 0.16), (0, 0.113, 0.09), (1, 0.149, 0.08)):
        lag = round(delay * RATE)  # reflections from the opposite wall
        mix[side, lag:] += level * mix[1 - side, :-lag]
    mix[:, -RATE:] *= np.linspace(1, 0, RATE, dtype=np.float32)
    mix *= 0.89 / max(mix.max(), -mix.min())
    return np.stack(list(mix), axis=1), RATE


def demo_file() -> Path:
    """The song as a WAV file at a fixed path, written on first use. Raises WriteError."""
    path = state_folder() / f"demo-{_VERSION}" / "Demo song.wav"
    if path.is_file() and path.stat().st_size > 4 * round(FORM[-1].end * RATE):
        return path
    samples, rate = synthesize()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise WriteError(f"Cannot write {path}: its folder cannot be made.") from error
    with atomic_file(path) as file, wave.open(file, "wb") as writer:
        writer.setparams((2, 2, rate, len(samples), "NONE", ""))
        writer.writeframes(np.rint(samples * 32767).astype(np.int16).data)
    return path


def _events(symbols: str | list[str]) -> Iterator[tuple[float, str, float]]:
    """The start, symbol and length in seconds of each note in a pattern."""
    for step, symbol in enumerate(symbols):
        if symbol not in ("-", "."):
            held = sum(1 for _ in itertools.takewhile(lambda each: each == "-", symbols[step + 1 :]))
            yield step * _BEAT / 2, symbol, (1 + held) * _BEAT / 2


class _Sequencer:
    """Mixes notes with humanised timing and level, so that no repeat is exact."""

    def __init__(self, frames: int) -> None:
        self.mix = np.zeros((2, frames + 2 * RATE), np.float32)
        self._random = np.random.default_rng(7)
        self._sound = functools.cache(lambda instrument, *arguments: instrument(*arguments))
        self._loudness = 1.0

    def perform(self, part: _Arrangement, start: float) -> None:
        self._loudness = part.loudness
        chords = part.chords.split()
        for bar, chord in enumerate(chords):
            self._accompany(part, chord, start + bar * 4 * _BEAT)
        for time, note, seconds in _events(part.melody.split()):
            pitch = _PITCHES[note[:-1]] + 12 * (int(note[-1]) + 1)
            self._add(self._sound(part.lead, pitch, seconds), start + time, 0.22, 0.1)
        if part is _ARRANGEMENTS["Chorus"]:
            self._add(self._sound(crash), start, 0.4, -0.3)
        if part in (_ARRANGEMENTS["Verse"], _ARRANGEMENTS["Bridge"]):
            last_beat = start + (4 * len(chords) - 1) * _BEAT
            for stroke in range(4):
                self._add(self._sound(snare), last_beat + stroke * _BEAT / 4, 0.2 + stroke / 20, 0)

    def _accompany(self, part: _Arrangement, chord: str, start: float) -> None:
        root, voicing = _CHORDS[chord]
        for instrument, rhythm, level, pan in part.accompaniment:
            for time, symbol, seconds in _events(rhythm):
                for pitch in voicing if symbol == "x" else [voicing[int(symbol)]]:
                    self._add(self._sound(instrument, pitch, seconds), start + time, level, pan)
        for time, _, seconds in _events(part.bass):
            self._add(self._sound(instruments.bass, root, seconds), start + time, 0.26, 0)
        for drum, rhythm, level in part.drums:
            for time, _, _ in _events(rhythm):
                accent = 0.6 if time % _BEAT else 1.0
                pan = 0.3 if drum is hat else 0
                self._add(self._sound(drum), start + time, level * accent, pan)

    def _add(self, sound: np.ndarray, time: float, level: float, pan: float) -> None:
        first = max(0, round((time + self._random.normal(0, 0.002)) * RATE))
        level *= self._loudness * self._random.uniform(0.88, 1.12)
        for side, share in enumerate((1 - pan, 1 + pan)):
            self.mix[side, first : first + len(sound)] += level * share**0.5 * sound
