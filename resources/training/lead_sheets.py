"""Lead sheets, which say what the band plays: real ones from Billboard, and new ones on real forms."""

import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from msa_gui.learned.form_network import NAMES

UNKNOWN = -1  # a name that the loss ignores

_PREFIXES = {
    "Instrumental": ("inst", "solo", "interlude", "trans", "pre-verse", "theme", "break", "gtr", "main"),
    "Intro": ("intro", "fadein", "pre-intro"),
    "Verse": ("verse",),
    "Pre-chorus": ("pre-chorus", "prechorus", "pre chorus", "build"),
    "Chorus": ("chorus", "refrain", "post", "altchorus", "quietchorus"),
    "Bridge": ("bridge",),
    "Outro": ("outro", "fadeout", "fade-out", "coda", "ending"),
}
_MAJOR = np.array([0, 2, 4, 5, 7, 9, 11])
_DEGREES = np.array([0.26, 0.09, 0.06, 0.21, 0.19, 0.18, 0.01])
_DANCES = ("AABB", "AABB", "AABBA", "AABBCC", "ABA", "AABA", "ABACA", "AABBCCDDAB", "AAB")


@dataclass(frozen=True)
class Section:
    """A section of a lead sheet, in beats."""

    first: int  # beat
    stop: int
    letter: str
    name: int  # an index into NAMES, or UNKNOWN


@dataclass(eq=False)
class LeadSheet:
    """The beats, form and chords of a song to synthesise."""

    times: np.ndarray  # seconds: of the beats, and the end of the last
    positions: np.ndarray
    sections: list[Section]
    phrases: np.ndarray  # the beats on which they begin
    chords: np.ndarray  # (half beats, 4) pitch classes, the bass first
    parts: int  # subdivisions of a beat: 4, or 3 in compound time
    style: str
    key: int | None = None  # unknown for a recording
    chroma: tuple[np.ndarray, float] | None = None  # a recording's (frames, 24), and its hop


def name_of(label: str) -> int:
    found = [name for name, prefixes in _PREFIXES.items() if label.lower().startswith(prefixes)]
    return NAMES.index(found[0]) if found else UNKNOWN


LabRows = list[tuple[float, float, str]]  # start, end and label


def lab_rows(path: Path) -> LabRows:
    rows = (line.split("\t") for line in path.read_text("utf-8").splitlines() if line.strip())
    return [(float(start), float(end), label) for start, end, label in rows]


def style_for(tempo: float, rng: np.random.Generator) -> str:
    weights = {
        "rock": 4.0,
        "ballad": 3.0 * (tempo < 100) + 0.7,
        "funk": 2.0 * (78 < tempo < 125) + 0.8 * (tempo > 160),
        "dance": 2.5 * (108 < tempo < 150) + 1.5 * (tempo >= 150),
        "metal": 0.5 * (tempo > 90) + 2.5 * (tempo > 140),
        "offbeat": 1.6 * (70 < tempo < 160),
    }
    return str(rng.choice(list(weights), p=np.array(list(weights.values())) / sum(weights.values())))


def billboard_sheet(folder: Path, song: str, compound: bool, rng: np.random.Generator) -> LeadSheet:
    times, positions = np.loadtxt(folder / f"{song}.beats").T
    times = np.append(times, 2 * times[-1] - times[-2])

    def beat(time: float) -> int:
        return int(np.abs(times - time).argmin())

    named = zip(lab_rows(folder / f"{song}.lab"), lab_rows(folder / "names" / f"{song}.lab"), strict=True)
    sections = [
        Section(beat(start), beat(end), letter, name_of(name))
        for (start, end, letter), (*_, name) in named
        if beat(start) < beat(end)
    ]
    arrays = np.load(folder / f"{song}.npz")
    chroma, hop = np.hstack([arrays["bass"], arrays["treble"]]).astype(np.float32), float(arrays["hop"])
    frames = np.minimum(np.round(times / hop).astype(int), len(chroma) - 1)
    sums = np.add.reduceat(chroma, frames)[:-1]
    chords = np.column_stack([sums[:, :12].argmax(axis=1), np.argsort(-sums[:, 12:], axis=1)[:, :3]])
    phrases = np.array([beat(start) for start, *_ in lab_rows(folder / "phrases" / f"{song}.lab")])
    style = style_for(60 / np.median(np.diff(times)), rng)
    return LeadSheet(
        times, positions.astype(int), sections, phrases, np.repeat(chords, 2, axis=0), 4 - compound, style,
        chroma=(chroma, hop),
    )  # fmt: skip


FormTemplate = list[tuple[float, str]]  # the bars and the label of each section


def _songs(folder: Path, *sources: str) -> list[dict]:
    paths = [path for source in sources if (path := folder / f"{source}.jsonl").exists()]
    return [json.loads(line) for path in paths for line in path.read_text("utf-8").splitlines()]


def song_forms(folder: Path) -> list[FormTemplate]:
    """Harmonix's forms and SALAMI's popular songs at two seconds a bar, or in their place Billboard's."""
    forms = []
    for song in _songs(folder, "harmonix", "salami") or _songs(folder, "billboard"):
        if song.get("kind", "popular") != "popular":
            continue
        bar = float(np.median(np.diff(song["downbeats"]))) if "downbeats" in song else 0
        form = [
            (round((end - start) / bar) if bar else 4 * round((end - start) / 8), label.lower())
            for start, end, label in song["sections"]
            if name_of(label) != UNKNOWN
        ]
        form = [(bars, label) for bars, label in form if bars >= 2]
        if len(form) >= 5 and 40 <= sum(bars for bars, _ in form) <= 150:
            forms.append(form)
    return forms


def _progression(metre: int, style: str, rng: np.random.Generator) -> np.ndarray:
    """Degrees of the scale for each half beat of a loop."""
    bar = 2 * metre
    if style == "metal" and rng.random() < 0.6:  # a riff, which returns to its root on the downbeat
        riff = np.where(rng.random(4 * bar) < 0.35, rng.integers(7, size=4 * bar), 5)
        riff[::bar] = np.where(rng.random(4) < 0.7, 5, riff[::bar])
        riff = np.repeat(riff[::2], 2) if rng.random() < 0.4 else riff
        return np.concatenate([np.tile(riff[:bar], 3), riff[-bar:]]) if rng.random() < 0.5 else riff
    bars = int(rng.choice([2, 4, 4, 4, 8, 8, 16]))
    degrees = np.empty(bars * bar, int)
    hold, split = rng.choice([0.05, 0.2, 0.9]), rng.choice([0, 0, 0.2, 0.4, 0.9])
    middle = bar // 2 - (rng.random() < 0.3) if metre != 3 else 4
    early = rng.choice([0, 0, 0, 0.3, 0.8])
    for at in range(0, len(degrees), bar):
        if not (at // bar % 2 and rng.random() < hold):
            degrees[max(at - (rng.random() < early), 0) :] = rng.choice(7, p=_DEGREES)
        if rng.random() < split:
            degrees[at + middle :] = rng.choice(7, p=_DEGREES)
    return np.full_like(degrees, degrees[0]) if rng.random() < 0.07 else degrees


def _beat_times(tempi: np.ndarray, style: str, rng: np.random.Generator) -> np.ndarray:
    depth = rng.choice([0.02, 0.05, 0.1]) if style == "solo" else rng.choice([0, 0, 0.005, 0.015, 0.03])
    knots = rng.normal(0, depth, len(tempi) // int(rng.choice([6, 16, 40])) + 2)
    rubato = np.interp(np.linspace(0, len(knots) - 1, len(tempi)), np.arange(len(knots)), knots)
    return rng.choice([0, 0.05, 0.3, 1.2, rng.uniform(2, 8)]) + np.insert(
        np.cumsum(60 / tempi * np.exp(rubato)), 0, 0
    )


def _split_long_section(bars: float, label: str, bar: float) -> FormTemplate:
    """A long section is mostly a shorter one played twice, and each time counts as a section."""
    twice = bars % 4 == 0 and bars * bar >= 25
    return _split_long_section(bars / 2, label, bar) * 2 if twice else [(bars, label)]


def new_sheet(form: FormTemplate, rng: np.random.Generator, *, solo: bool = False) -> LeadSheet:
    """Chords and a tempo for a form. A `solo` piece has no band and is not a song."""
    metre, parts = [(4, 4), (4, 3), (3, 4), (2, 3)][rng.choice(4, p=[0.72, 0.06, 0.15, 0.07])]
    metre = 3 if solo and rng.random() < 0.3 else metre
    tempo = np.exp(rng.normal(np.log(116), 0.22)) if rng.random() < 0.7 else rng.uniform(62, 215)
    tempo = np.clip(tempo * (0.7 if metre == 2 else 0.85 if parts == 3 else 1), 54, 215)
    style, key = "solo" if solo else style_for(tempo, rng), int(rng.integers(12))
    shared, varying_tempo = rng.choice([0, 0.15, 0.4, 0.9]), rng.random() < 0.06
    key_change = int(rng.choice([1, 2, 3])) * (rng.random() < 0.12)
    riff, closes_with_riff = rng.random() < 0.45, rng.random() < 0.4
    bar = 60 / tempo * metre
    if not solo and rng.random() < 0.8:
        form = [part for section in form for part in _split_long_section(*section, bar)]
    loops: dict[str, tuple[np.ndarray, float]] = {}
    sections, positions, chords, tempi, phrases = [], [], [], [], []
    for at, (bars, label) in enumerate(form):
        name = UNKNOWN if solo else name_of(label)
        title = "" if solo else NAMES[name]
        letter = label if solo or label.startswith(("solo", "post", "break")) else title
        if (title == "Instrumental" and letter == title and riff) or (title == "Outro" and closes_with_riff):
            letter = "Intro"
        if letter not in loops:
            borrows = 0 if solo else max(shared, 0.6 * (title in ("Instrumental", "Outro")))
            if loops and rng.random() < borrows:
                loop = list(loops.values())[rng.integers(len(loops))][0]
            else:
                loop = np.concatenate([_progression(metre, style, rng) for _ in range(1 + 7 * solo)])
            loops[letter] = loop, np.clip(tempo * rng.uniform(0.7, 1.45), 60, 200) if varying_tempo else tempo
        lengths = [metre] * int(bars)
        if metre == 4 and rng.random() < 0.04:
            lengths[-1] = 2
        first, count = len(positions), sum(lengths)
        sections.append(Section(first, first + count, letter, name))
        phrases += range(first, first + max(count - metre, 1), 4 * metre)
        positions += [position + 1 for length in lengths for position in range(length)]
        degrees = np.resize(loops[letter][0], 2 * count)[:, None] + [0, 0, 2, 4]
        chords.append((_MAJOR[degrees % 7] + key + key_change * (at >= len(form) - 2)) % 12)
        tempi += [loops[letter][1]] * count
    times = _beat_times(np.array(tempi), style, rng)
    return LeadSheet(
        times, np.array(positions), sections, np.array(phrases), np.vstack(chords), parts, style, key
    )


def concert_forms(folder: Path) -> list[FormTemplate]:
    """SALAMI's classical pieces, at two seconds a bar."""
    forms = [
        [(round((end - start) / 2), label) for start, end, label in song["letters"] if end - start > 7]
        for song in _songs(folder, "salami")
        if song["kind"] == "classical"
    ]
    return [form for form in forms if len(form) >= 3 and sum(bars for bars, _ in form) <= 150]


def dance_form(rng: np.random.Generator) -> FormTemplate:
    bars = {letter: float(rng.choice([8, 8, 12, 16, 16, 20, 24])) for letter in "ABCD"}
    return [(bars[letter], letter) for letter in str(rng.choice(_DANCES))]


def clip_form(rng: np.random.Generator) -> FormTemplate:
    """Half a minute, since beats are learnt from many grooves rather than from long ones."""
    return [(float(rng.choice([4, 8, 8])), label) for label in rng.permutation(["verse", "chorus"])]


def scale_of(key: int) -> np.ndarray:
    return (_MAJOR + key) % 12
