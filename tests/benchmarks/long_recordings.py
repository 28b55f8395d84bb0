"""Scores albums and concerts made of the annotated music, and prints the tables of docs/long-recordings.md.

python -m tests.benchmarks.long_recordings [CORPUS] [--tuning | --write] [--only TABLE]
"""

import argparse
import tempfile
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np
import soundfile
import soxr

import msa_gui
from msa_gui.annotations.model import SILENCE, Segment
from msa_gui.audio.decode import decode
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, compute_spectra
from msa_gui.formats import read_annotations
from msa_gui.scoring.scores import headline_scores
from msa_gui.structure.pieces.finding import MIN_SET_SECONDS, find_pieces
from tests.benchmarks.corpus import SHARED, TEST, TRAINING, VALIDATION, measured, music, publish, table
from tests.benchmarks.sets import BETWEEN, joined, mixed

SONGS_IN_A_SET = 25
MIXED_BARS = 96  # of each song
_WITH_SOUND = ("rendered", "songs", "grids", "classical")
CLIP = 45  # seconds: a shorter file is no piece


def collections(corpus, scratch, tuning):
    """By name: the pieces of one set, and whether the search for pieces was tuned on them."""
    sets = {name: music(corpus, name, scratch) for name in ("songs", "grids", "classical", "rendered")}
    sets["grids"] = [each for each in sets["grids"] if soundfile.info(each.audio).duration > CLIP]
    halves = [
        [each for name in ("songs", "grids", "classical") for each in sets[name][at::2]] for at in (0, 1)
    ]
    if tuning:
        return {
            VALIDATION: (music(corpus, VALIDATION, scratch)[:SONGS_IN_A_SET], "yes"),
            "rendered, one half": (sets["rendered"][::2], "yes"),
            "recordings, one half": (halves[0], "yes"),
        }
    return {
        TEST: (music(corpus, TEST, scratch)[:SONGS_IN_A_SET], "no"),
        "rendered, one half": (sets["rendered"][1::2], "no"),
        "recordings, one half": (halves[1], "no"),
        "songs": (sets["songs"], "6 of 11"),
    }


def reference_of(annotated):
    path = annotated.reference(".lab")
    return read_annotations(path)[0].segments if path.exists() else ()


def measure_alone(annotated):
    analysis, reference = msa_gui.analyze(annotated.audio, cache=False), reference_of(annotated)
    scores = headline_scores(reference, analysis.segments())[1:] if reference else (np.nan, np.nan)
    return scores


def within(segments, start, end):
    """From 0. A boundary within 3 s of either end is that end, which the scores leave out."""
    own = [each for each in segments if each.end > start + 3 and each.start < end - 3]
    edges = [0, *(each.start - start for each in own[1:]), end - start]
    return tuple(replace(each, start=edges[at], end=edges[at + 1]) for at, each in enumerate(own))


def whole_reference(references, spans):
    """No two songs share a label. A song ends where the next comes in, and silence is one segment."""
    segments = []
    for number, (reference, (start, end)) in enumerate(zip(references, spans, strict=True)):
        following = spans[number + 1][0] if number + 1 < len(spans) else end
        own = [*within(reference, 0, min(end, following) - start)]
        own += [Segment(end - start, following - start, SILENCE)] * (following > end)
        for each in own:
            label = SILENCE if each.label.lower() == SILENCE else f"{number} {each.label}"
            begins = (
                segments.pop().start
                if segments and label == segments[-1].label == SILENCE
                else start + each.start
            )
            segments.append(Segment(begins, start + each.end, label))
    return tuple(segments)


def measure_set(task):
    name, pieces, join = task
    rng = np.random.default_rng(zlib.crc32(f"{name} {join}".encode()))
    pieces = [pieces[at] for at in rng.permutation(len(pieces))]
    sound, spans = joined([sound_of(each) for each in pieces], join, rng)
    with tempfile.TemporaryDirectory() as folder:
        soundfile.write(path := Path(folder) / "set.wav", sound, RATE, "FLOAT")
        analysis = msa_gui.analyze(path, cache=False)
    found = np.array([each.start for each in analysis.segments("pieces")])
    hits = sum(np.abs(found - start).min() <= 3 for start, _ in spans[1:])
    references, sections = [reference_of(each) for each in pieces], analysis.segments()
    each_song = [
        headline_scores(reference, within(sections, *span))[1:]
        for reference, span in zip(references, spans, strict=True)
        if reference
    ]
    whole = headline_scores(whole_reference(references, spans), sections)[1:] if all(references) else ()
    return f"{hits} of {len(spans) - 1}", len(found), pair(np.mean(each_song, axis=0)), pair(whole)


def albums(corpus, scratch, tuning):
    rows = []
    for name, (pieces, tuned) in collections(corpus, scratch, tuning).items():
        alone = np.nanmean(measured(measure_alone, pieces), axis=0)
        rows.append([f"**{name}**, alone", tuned, "", len(pieces), pair(alone), ""])
        results = measured(measure_set, [(name, pieces, join) for join in BETWEEN])
        rows += [[join, "", *result] for join, result in zip(BETWEEN, results, strict=True)]
    return table(["", "tuned on", "starts within 3 s", "pieces", "song by song", "as one recording"], rows)


def pair(scores):
    return " / ".join(f"{score:.3f}" for score in scores)


def sound_of(annotated):
    return decode(annotated.audio, playable=False).mono


def piece_starts(sound):
    """In seconds, of each piece but the first."""
    found = find_pieces(compute_spectra(sound), compute_cqt(sound), len(sound) / RATE)
    return np.array([each.start for each in found[1:]])


def is_cut(annotated):
    return len(piece_starts(sound_of(annotated))) > 0


def measure_mix(task):
    """The fades that hold the start of a piece, all fades, and the starts that lie in none."""
    pieces, tempo, bars = task
    parts, bar = [], 240 / tempo * RATE
    for each in pieces:
        times, places = np.loadtxt(each.reference(".beats")).T
        speed = tempo * np.diff(times).mean() / 60
        own = sound_of(each)[round(times[places == 1][4] * RATE) : round(times[-1] * RATE)]
        own = soxr.resample(own, speed / 2 ** round(np.log2(speed)), 1)
        parts.append(own[: round(min(MIXED_BARS, len(own) // bar) * bar)])
    sound, fades = mixed(parts, round(bars * bar))
    starts = piece_starts(sound)
    hits = sum(((start <= starts) & (starts <= end)).any() for start, end in fades)
    return hits, len(fades), len(starts) - hits


def mixes(corpus, scratch, tuning):
    """Of three songs each, at 100 to 140 BPM."""
    pieces = music(corpus, "rendered", scratch)[0 if tuning else 1 :: 2]
    rng, rows = np.random.default_rng(0), []
    for bars in (8, 16, 32):
        groups = rng.permutation(len(pieces))[: len(pieces) // 3 * 3].reshape(-1, 3)
        tasks = [([pieces[at] for at in each], rng.uniform(100, 140), bars) for each in groups]
        hits, fades, others = np.sum(measured(measure_mix, tasks), axis=0)
        rows.append([bars, f"{hits} of {fades}", others])
    return table(["bars in a fade", "fades with a start", "other starts"], rows)


def singles(corpus, scratch, tuning):
    rows = []
    for name in (VALIDATION,) if tuning else (TEST, VALIDATION, TRAINING, *_WITH_SOUND):
        pieces = music(corpus, name, scratch)
        long = [each for each in pieces if soundfile.info(each.audio).duration >= MIN_SET_SECONDS]
        rows.append([name, len(pieces), len(long), sum(measured(is_cut, long))])
    return table(["", "pieces", "long enough to be searched", "cut"], rows)


TABLES = {"sets": albums, "mixes": mixes, "singles": singles}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--tuning", action="store_true", help="only music that may be tuned on")
    choice.add_argument("--write", action="store_true", help="put the tables into the docs")
    parser.add_argument("--only", choices=TABLES, help="one table; only `sets` depends on the method")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for name in [args.only] if args.only else TABLES:
            publish("long-recordings.md", name, TABLES[name](args.corpus, scratch, args.tuning), args.write)


if __name__ == "__main__":
    main()
