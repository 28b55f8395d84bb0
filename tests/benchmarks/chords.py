"""Scores the chords and keys: the tables of docs/chord-method.md.

python -m tests.benchmarks.chords [CORPUS] [--tuning | --write]
"""

import argparse
import tempfile
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import mir_eval
import numpy as np
import soxr

from msa_gui.annotations.chords.track import NO_CHORD
from msa_gui.annotations.overlap import latest_begun
from msa_gui.features.nnls_chroma import compute_nnls_chroma
from msa_gui.harmony.decoding import find_chords
from msa_gui.pipeline.chords import chords_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from resources.training.lead_sheets import lab_rows
from tests.benchmarks.accuracy import Piece
from tests.benchmarks.corpus import SHARED, TEST, VALIDATION, means, music, publish, table, tool

OWN, DETUNED = "from its own chroma", "40 cents flat"
STRETCH = 2 ** (0.4 / 12)
TIME_STEP = 0.1  # seconds


def labels_at(rows, times):
    return [rows[max(at - 1, 0)][2] for at in np.searchsorted([row[0] for row in rows], times, "right")]


def chord_scores(annotated, track):
    """majmin, sevenths and segmentation by the corpus's scorer, then shares of the time.

    Those come in pairs: doubtful and all chords, each with the wrong ones among them; chords with a bass
    note and sus or dim chords, each with the right ones.
    """
    reference, rows = annotated.reference(".lab", "chords"), [(x.start, x.end, x.label) for x in track.chords]
    with tempfile.TemporaryDirectory() as folder:
        estimate = Path(folder) / "chords.lab"
        estimate.write_text("".join(f"{start:.6f}\t{end:.6f}\t{label}\n" for start, end, label in rows))
        scores = tool(annotated.corpus, "score_more").chords(reference, estimate)
    times = np.arange(0, rows[-1][1], TIME_STEP)
    doubts = [track.chords[latest_begun(track.chords, time)].start in track.doubtful for time in times]
    seen = Counter(zip(labels_at(lab_rows(reference), times), labels_at(rows, times), doubts, strict=True))
    true, found, doubtful = map(list, zip(*seen, strict=True))
    shares, doubtful = np.array(list(seen.values())) / len(times), np.array(doubtful)
    majmin, (roots, _, basses) = mir_eval.chord.majmin(true, found), mir_eval.chord.encode_many(found)
    true_roots, _, true_basses = mir_eval.chord.encode_many(true)
    slash, rare = basses > 0, np.array(["sus" in label or "dim" in label for label in found])
    same_bass = (roots + basses - true_roots - true_basses) % 12 == 0
    masks = [doubtful & (majmin >= 0), doubtful & (majmin == 0), majmin >= 0, majmin == 0]
    masks += [slash, slash & same_bass, rare, rare & (mir_eval.chord.triads(true, found) == 1)]
    return [*scores, *(shares @ mask for mask in masks)]


def key_scores(annotated, track):
    """Whether the longest tonic is right, and whether it changes in the reference, the estimate and both."""
    path = annotated.reference(".lab", "tonics")
    if path.parent.name != "tonics":
        return [np.nan] * 4
    pitch_class, seconds = mir_eval.chord.pitch_class_to_semitone, Counter()
    for start, end, tonic in lab_rows(path):
        seconds[pitch_class(tonic)] += end - start
    right = track.key != NO_CHORD and pitch_class(track.key.split(":")[0]) == seconds.most_common(1)[0][0]
    changes = len(seconds) > 1, len({each.label for each in track.keys} - {NO_CHORD}) > 1
    return [right, *changes, all(changes)]


def measure(annotated):
    piece = Piece(annotated)
    plan = Plan(piece.song, Parameters())
    beats, duration = piece.runner.get(plan.beats), piece.runner.get(plan.duration)
    began = time.process_time()
    tracks = {"": piece.runner.get(chords_stage(plan))}
    cost = (time.process_time() - began) * 180 / duration
    if annotated.reference(".npz").exists():
        with np.load(annotated.reference(".npz")) as file:
            chroma = np.hstack([file["bass"], file["treble"]]).astype(np.float32) / 16
        tracks = {OWN: find_chords(chroma, beats, duration), "resynthesised": tracks[""]}
    else:
        chroma = compute_nnls_chroma(soxr.resample(piece.runner.get(piece.song).mono, 1, STRETCH))
        slow = find_chords(chroma, replace(beats, times=beats.times * STRETCH), duration * STRETCH)
        chords = tuple(replace(x, start=x.start / STRETCH, end=x.end / STRETCH) for x in slow.chords)
        tracks[DETUNED] = replace(slow, chords=chords, doubtful={x / STRETCH for x in slow.doubtful})
    return {
        name: [cost, *key_scores(annotated, track), *chord_scores(annotated, track)]
        for name, track in tracks.items()
    }


def sets(corpus, scratch, tuning):
    """Names and pieces. The design and the constants were chosen on those that `tuning` gives."""
    rendered, classical = (music(corpus, name, scratch) for name in ("rendered", "classical"))
    found = {"rendered, tuned on": rendered[::2]}
    if tuning:
        found = {VALIDATION: music(corpus, VALIDATION, scratch), **found}
    else:
        found = {TEST: music(corpus, TEST, scratch), "rendered, the others": rendered[1::2], **found}
    return found | {"classical": [each for each in classical if each.reference(".lab", "chords").exists()]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--tuning", action="store_true", help="only the music that may be tuned on")
    purpose.add_argument("--write", action="store_true", help="put the tables into docs/chord-method.md")
    args = parser.parse_args()
    chords, details, keys = [], [], []
    with tempfile.TemporaryDirectory() as scratch:
        for title, pieces in sets(args.corpus, scratch, args.tuning).items():
            for variant, (cost, tonic, *values) in means(measure, pieces).items():
                name, changes, scores = f"{title}, {variant}".strip(", "), values[:3], values[3:6]
                cpu = "" if variant in (OWN, DETUNED) else f"{cost:.2f}"
                chords.append([name, len(pieces), *(f"{each:.3f}" for each in scores), cpu])
                doubtful, missed, scored, wrong, slash, good_slash, rare, good_rare = values[6:]
                shares = [doubtful / scored, missed / doubtful, (wrong - missed) / (scored - doubtful)]
                pairs = (
                    f"{a:.1%}, {b / a:.0%}" if a else "none"
                    for a, b in ((slash, good_slash), (rare, good_rare))
                )
                if variant != DETUNED:
                    details.append([name, *(f"{each:.0%}" for each in shares), *pairs])
                if not np.isnan(tonic):
                    keys.append([name, f"{tonic:.1%}", *(round(each * len(pieces)) for each in changes)])
    for name, header, rows in (
        ("chords", ["pieces", "majmin", "sevenths", "segmentation", "CPU s"], chords),
        (
            "details",
            ["doubtful", "wrong if so", "wrong if not", "bass notes, right", "sus and dim, right"],
            details,
        ),
        ("keys", ["tonic right", "songs that change key", "songs found to", "both"], keys),
    ):
        publish("chord-method.md", name, table(["", *header], rows), args.write)


if __name__ == "__main__":
    main()
