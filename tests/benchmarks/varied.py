"""Scores the default method on copies of the recordings at other speeds, in a hall, and cut short.

python -m tests.benchmarks.varied [CORPUS] [--write]
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
import soundfile
import soxr
from scipy.signal import oaconvolve

from msa_gui.annotations.forms import NO_SONG
from msa_gui.audio.decode import decode
from msa_gui.features.spectra import RATE
from resources.training.lead_sheets import lab_rows
from resources.training.recordings import rng_for
from tests.benchmarks.accuracy import NAMED, Piece, corpus_scores, joined
from tests.benchmarks.corpus import SHARED, Annotated, means, music, publish, table

COPIES = {"songs": 3, "classical": 6}  # of each recording


def in_a_hall(mono, rng):
    """With 0.5 to 2 s of reverberation, at most as loud as the direct sound."""
    size = int(rng.uniform(0.5, 2) * RATE)
    response = np.convolve(rng.normal(size=size), np.hanning(5), "same") * np.logspace(0, -3, size)
    response *= rng.uniform(0.3, 1) / np.linalg.norm(response)
    response[0] = 1
    return oaconvolve(mono, response)[: len(mono)]


def varied(mono, rows, copy, rng):
    """The sound and its sections, 1 to 3 semitones faster or slower. Two copies in three are in a hall."""
    speed = 2 ** (rng.choice([-1, 1]) * rng.uniform(1, 3) / 12)
    mono, rows = soxr.resample(mono, speed, 1), [(a / speed, b / speed, label) for a, b, label in rows]
    mono = in_a_hall(mono, rng) if copy % 3 else mono
    start, end, lost = 0, len(mono) / RATE, rng.uniform(0.2, 0.5)
    if copy % 4 == 1:
        start = lost * rows[0][1]
    elif copy % 4 == 2:
        end -= lost * (end - rows[-1][0])
    mono = mono[int(start * RATE) : int(end * RATE)]
    kept = [(max(a, start) - start, min(b, end) - start, label) for a, b, label in rows if a < end]
    return 0.9 * mono / np.abs(mono).max(), kept


def measure(item):
    original, copy = item
    mono, rows = decode(original.audio, playable=False).mono, lab_rows(original.reference(".lab"))
    mono, rows = varied(mono, rows, copy, rng_for(original.stem.name, str(copy)))
    with tempfile.TemporaryDirectory() as folder:
        annotated = Annotated(original.corpus, Path(folder) / "copy.wav", Path(folder) / "copy")
        soundfile.write(annotated.audio, mono, RATE)
        annotated.reference(".lab").write_text("".join(f"{a}\t{b}\t{label}\n" for a, b, label in rows))
        found = Piece(annotated).hierarchy()
        scores = corpus_scores(annotated, found.levels[found.suggested])
    return {"scores": scores, "letters": [found.form in ("", NO_SONG)]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    parser.add_argument("--write", action="store_true", help="put the table into docs/accuracy.md")
    args, rows = parser.parse_args(), []
    for name, count in COPIES.items():
        items = [(each, copy) for each in music(args.corpus, name, None) for copy in range(count)]
        found = means(measure, items)
        names = joined(found["scores"][3:5]) if name in NAMED else ""
        rows.append([name, len(items), joined(found["scores"][:3]), names, f"{found['letters'][0]:.0%}"])
    header = ["", "copies", "HR.5F / HR3F / PWF", "chorus / named", "letters alone"]
    publish("accuracy.md", "varied", table(header, rows), args.write)


if __name__ == "__main__":
    main()
