"""Synthesises a lead sheet, in a random arrangement that changes at some of its sections and phrases."""

import zlib
from itertools import pairwise

import numpy as np

from msa_gui.features.spectra import RATE
from msa_gui.learned.form_network import NAMES
from resources.training.grooves import BARS, drum_groove, note_groove
from resources.training.instruments import Instrument, Singer, drum_kit, log_uniform
from resources.training.lead_sheets import UNKNOWN, LeadSheet, Section, scale_of

_ENERGY = {"Intro": 0.4, "Verse": 0.42, "Pre-chorus": 0.58, "Chorus": 0.8, "Instrumental": 0.68}
_SUNG = {"Intro": 0.12, "Instrumental": 0.05, "Outro": 0.5}  # the share of such sections; of others, all
_ROLES = {"bass": 30, "chords": 50, "arpeggio": 57, "pad": 55}  # the lowest pitch


class Band:
    """Whatever all sections of one type have in common is drawn from `self._rng_for(letter)`."""

    def __init__(self, sheet: LeadSheet, rng: np.random.Generator, *, drums_alone: bool = False) -> None:
        self.sheet, self.rng, self._drums_alone = sheet, rng, drums_alone
        self.sound = np.zeros(int((sheet.times[-1] + rng.choice([1, 3.5, 3.5, 9])) * RATE), np.float32)
        self._seed = int(rng.integers(1 << 31))
        self._metre = int(np.bincount(np.diff(np.flatnonzero(sheet.positions == 1))).argmax())
        self._tempo = 60 / float(np.median(np.diff(sheet.times)))
        self._contrast = rng.choice([0.1, 0.35, 0.6, 0.9])
        self._timing_jitter = rng.choice([0, 0, 0.004, 0.009, 0.014])  # seconds
        self._swing = rng.uniform(0.03, 0.17) * (sheet.parts == 4 and rng.random() < 0.15)
        self._swung = int(rng.choice([1, 2]))  # eighths or sixteenths
        self._kit = drum_kit(rng)
        self._fills, self._crashes = rng.choice([0, 0.3, 0.7], 2)
        self._instruments: dict[tuple[str, str], Instrument] = {}
        self._singer = Singer(rng, rapping=rng.random() < 0.1) if rng.random() < 0.72 else None
        self._soloist = (
            Singer(rng, rapping=False) if rng.random() < 0.3 else None
        )  # as a violin or a saxophone
        self._gains = {role: log_uniform(rng, 0.25, 1) for role in ("drums", *_ROLES)}
        self._gains["melody"] = log_uniform(rng, 0.4, 2) * (sheet.chroma is None or rng.random() < 0.8)
        # The energy at which each joins in; some never do.
        self._entries = {role: rng.uniform(0, 1.1) for role in _ROLES}
        self._entries |= {"drums": rng.uniform(-0.4, 0.45), "bass": rng.uniform(-0.3, 0.4)}
        self._entries[str(rng.choice(["chords", "chords", "arpeggio"]))] = -1
        if rng.random() < (0.45 if sheet.style == "ballad" or self._metre == 3 else 0.06):
            self._entries["drums"] = rng.choice([0.7, 9, 9])
        # Hands or a tambourine between the beats, so that the loudest stroke is not always the beat.
        self._offbeat_drum = ""
        if sheet.style != "solo" and sheet.parts == 4 and 80 < self._tempo < 160 and rng.random() < 0.1:
            self._offbeat_drum, self._entries["drums"] = str(rng.choice(["snare", "clap", "clap"])), 9
        if sheet.style == "solo":
            self._gains["melody"] = 1
            self._entries = {
                role: 9 if role == "drums" or rng.random() < 0.55 else -9 for role in self._entries
            }

    def _rng_for(self, *keys: object) -> np.random.Generator:
        return np.random.default_rng([self._seed, zlib.crc32(repr(keys).encode())])

    def _scope(self, letter: str, what: str) -> str:
        """The type's letter where it has its own `what`, or else "" for the song's."""
        return letter if self._rng_for(letter, what).random() < self._contrast else ""

    def _time(self, beat: float) -> float:
        whole, part = divmod(beat * self._swung, 1)
        beat = (whole + part + self._swing * (1 - abs(2 * part - 1))) / self._swung
        times = self.sheet.times
        at = min(max(int(beat), 0), len(times) - 2)
        return times[at] + (beat - at) * (times[at + 1] - times[at])

    def _add(self, beat: float, sound: np.ndarray, gain: float, lag: float = 0) -> None:
        first = max(round((self._time(beat) + lag + self.rng.normal(0, self._timing_jitter)) * RATE), 0)
        target = self.sound[first : first + len(sound)]
        target += sound[: len(target)] * np.float32(
            gain * np.exp(self.rng.normal(0, 15 * self._timing_jitter))
        )

    def play(self) -> np.ndarray:
        """(samples,) mono at RATE."""
        sheet, rng = self.sheet, self.rng
        for section in sheet.sections:
            if section.letter == "silence":
                continue
            name = NAMES[section.name] if section.name != UNKNOWN else ""
            energy = _ENERGY.get(name, 0.58) + self._rng_for(section.letter, "energy").normal(0, 0.16)
            energy += rng.normal(0, 0.07) + 0.15 * (section.first / len(sheet.times) - 0.5)
            energy = 0.6 + (energy - 0.6) * (0.3 + self._contrast) - 0.45 * (rng.random() < 0.05)
            inner = sheet.phrases[(sheet.phrases > section.first) & (sheet.phrases < section.stop)]
            variant = section.letter
            for count, (first, stop) in enumerate(pairwise([section.first, *inner.tolist(), section.stop])):
                if count and self._rng_for(section.letter, count).random() < (0.08 if count % 2 else 0.3):
                    energy += self._rng_for(section.letter, count, "step").normal(0.1, 0.12)
                    variant += "'" * (self._rng_for(section.letter, count, "variant").random() < 0.4)
                self._phrase(section, variant, first, stop, energy)
            if not self._drums_alone and self._gains["melody"]:
                self._melody(section, name, energy)
        return self.sound

    def _phrase(self, section: Section, variant: str, first: int, stop: int, energy: float) -> None:
        sheet, rng = self.sheet, self.rng
        setting = sheet.style, self._tempo, self._metre, sheet.parts
        level = 10 ** (0.35 * (energy - 0.6))
        if rng.random() < (0.1 if stop == section.stop else 0.02):  # the band stops for a moment
            stop = max(stop - int(rng.choice([1, 2, 3])), first + 1)
        if self._drums_alone or energy > self._entries["drums"]:
            scope = self._scope(variant, "drums")
            groove = drum_groove(*setting, self._rng_for(scope, "groove"), main=not scope)
            self._drums(section, groove, first, stop, level * self._gains["drums"])
        elif self._offbeat_drum:
            for beat in range(first, stop):
                self._add(beat + 0.5, self._kit[self._offbeat_drum], 2 * level * self._gains["drums"])
        for role in () if self._drums_alone else _ROLES:
            if energy > self._entries[role]:
                choices = self._rng_for(self._scope(variant, role), role, "pattern")
                self._notes(role, section, note_groove(role, *setting, choices), first, stop, level, choices)

    def _hits(
        self, pattern: np.ndarray, section: Section, first: int, stop: int
    ) -> list[tuple[float, float]]:
        positions = self.sheet.positions[section.first : stop]
        rows = pattern[(np.cumsum(positions == 1) - 1) % BARS, (positions - 1) % self._metre][
            first - section.first :
        ]
        return [(first + b + p / self.sheet.parts, rows[b, p]) for b, p in np.argwhere(rows).tolist()]

    def _drums(
        self, section: Section, groove: dict[str, np.ndarray], first: int, stop: int, gain: float
    ) -> None:
        rng, parts = self.rng, self.sheet.parts
        fill = rng.choice([1, 1, 2, 4]) * (rng.random() < self._fills * (1 if stop == section.stop else 0.4))
        fill = min(fill, stop - first - 1)
        for drum, pattern in groove.items():
            for beat, strength in self._hits(pattern, section, first, stop - fill):
                if rng.random() > 3 * self._timing_jitter:
                    self._add(beat, self._kit[drum], gain * strength)
        for step in range(fill * parts):
            if rng.random() < (0.5 if step % 2 else 0.9):
                drum = str(rng.choice(["snare", "snare", "tom", "floor", "kick"]))
                self._add(stop - fill + step / parts, self._kit[drum], gain * rng.uniform(0.5, 1))
        if rng.random() < self._crashes * (1.3 if first == section.first else 0.5):
            self._add(first, self._kit["crash"], gain)
        for beat in range(first + 1, stop):
            if rng.random() < self._crashes * (0.08 if self.sheet.positions[beat] == 1 else 0.015):
                self._add(beat - 0.5 * (rng.random() < 0.2), self._kit["crash"], gain)

    def _instrument(self, role: str, letter: str) -> Instrument:
        key = (
            role,
            self._scope(letter, f"{role} sound") if role != "bass" and self.sheet.style != "solo" else "",
        )
        if key not in self._instruments:
            choices = self._rng_for(*key, "timbre")
            sustained = role == "pad" or choices.random() < (0.5 if role in ("melody", "lead") else 0.15)
            bright = choices.random() < {"metal": 0.9, "rock": 0.3, "dance": 0.4}.get(self.sheet.style, 0.05)
            self._instruments[key] = Instrument(
                choices, sustained=sustained, bright=bright and role != "bass"
            )
        return self._instruments[key]

    def _chord(self, beat: float) -> np.ndarray:
        return self.sheet.chords[min(max(int(2 * beat), 0), len(self.sheet.chords) - 1)]

    def _notes(
        self, role: str, section: Section, pattern: np.ndarray, first: int, stop: int, level: float,
        choices: np.random.Generator,
    ) -> None:  # fmt: skip
        instrument, lowest = (
            self._instrument(role, section.letter),
            _ROLES[role] + int(choices.integers(-4, 8)),
        )
        hits = dict(self._hits(pattern, section, first, stop))
        if role == "pad" or (self.sheet.chroma is None and choices.random() < 0.6):
            changes = np.flatnonzero(np.diff(self.sheet.chords[2 * first : 2 * stop, 0])) + 1
            hits |= {
                first + half / 2: 1.0 for half in changes.tolist() if self.sheet.parts == 4 or half % 2 == 0
            }
        longest = 9 if role == "pad" else choices.choice([0.25, 0.5, 1, 9, 9])
        figure = choices.integers(1, 4, 8)
        if role == "bass":
            figure = figure * (choices.random(8) < choices.choice([0, 0.3, 0.7])) * (np.arange(8) > 0)
        gain = level * self._gains[role] * (0.55 if role == "bass" else 0.4 if role == "arpeggio" else 0.25)
        for beat, following in pairwise([*sorted(hits), stop]):
            chord = self._chord(beat)
            if role in ("bass", "arpeggio"):
                position = 2 * (self.sheet.positions[int(beat)] - 1 + beat % 1)
                chord = chord[[figure[int(position) % 8]]]
            elif self.sheet.style == "metal":
                chord, lowest = np.array([chord[0], chord[0] + 7]), 40
            seconds = self._time(min(following, beat + longest)) - self._time(beat)
            notes = [instrument.note(lowest + (each - lowest) % 12, seconds) for each in set(chord.tolist())]
            self._add(beat, sum(notes[1:], notes[0]), gain * hits[beat])

    def _melody(self, section: Section, name: str, energy: float) -> None:
        """Lines of two bars. A chorus repeats its words and its tune; a verse only roughly its tune."""
        sheet, rng, choices = self.sheet, self.rng, self._rng_for(section.letter, "melody")
        solo, sung = sheet.style == "solo", rng.random() < _SUNG.get(name, 1)
        if not sung and choices.random() < 0.4:
            return
        singer = self._singer if sung and not solo else self._soloist
        instrument = self._instrument("melody", "") if sung else self._instrument("lead", section.letter)
        lines = np.resize(
            [[0, 1, 0, 2], [0, 0, 1, 2], [0, 1, 2, 3], [0, 1, 0, 1], [0, 0, 0, 1]][choices.integers(5)], 99
        )
        if choices.random() < 0.55:
            lines = lines + 4 * (np.arange(99) // 4)
        if solo:
            lines = np.arange(99)
        fine = (
            sheet.parts
            if self._tempo < (150 if solo else 105) and choices.random() < 0.6
            else 2 + (sheet.parts == 3)
        )
        density, pickup = (
            choices.uniform(0.6, 1) if solo else choices.uniform(0.3, 0.8),
            choices.choice([0, 0, -0.5, 0.5, 1, 1, 2]),
        )
        centre = 58 + self._rng_for("range").integers(12) + 3 * (name == "Chorus") + choices.integers(-3, 4)
        exact_repeat = name == "Chorus" or solo or self._rng_for("faithful").random() < 0.2
        variation = 0.03 if exact_repeat else self._rng_for("straying").choice([0.05, 0.2, 0.4])
        span, lag = 2 * self._metre, 0.025 if singer else 0
        for line, first in zip(lines.tolist(), range(section.first, section.stop, span), strict=False):
            tune = self._rng_for(section.letter if sung else (section.letter, "lead"), line, "tune")
            count = int(span * fine * (1 if solo else tune.uniform(0.55, 0.95)))
            strengths = np.where(np.arange(count) % fine == 0, 1.25, 0.9)
            begins = (tune.random(count) < density * strengths) ^ (rng.random(count) < variation / 2)
            walk = np.clip(np.cumsum(tune.normal(0, 2, count)), -8, 9) + 2 * (rng.random(count) < variation)
            words = (tune if exact_repeat else rng).integers(30, size=count)
            words = words if singer is self._singer else np.full(count, 16)
            for step, following in pairwise([*np.flatnonzero(begins).tolist(), count + (not solo)]):
                beat = first + (step - round(pickup * fine)) / fine
                if not 0 <= beat < section.stop:
                    continue
                allowed = self._chord(beat)
                if (
                    sheet.key is not None
                    and step % (2 * fine)
                    and np.isin(allowed, scale_of(sheet.key)).all()
                ):
                    allowed = scale_of(sheet.key)
                wanted = int(centre + walk[step])
                offsets = (allowed - wanted + 6) % 12 - 6
                pitch = wanted + int(offsets[np.abs(offsets).argmin()])
                seconds = self._time(beat + (following - step) / fine) - self._time(beat)
                sound = (
                    singer.note(pitch, seconds, words[step]) if singer else instrument.note(pitch, seconds)
                )
                self._add(beat, sound, 0.6 * self._gains["melody"] * (0.7 + energy / 2), rng.normal(0, lag))
