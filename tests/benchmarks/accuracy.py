"""Scores the methods on annotated music and prints the tables of docs/accuracy.md.

python -m tests.benchmarks.accuracy [CORPUS] [--only default|papers] [--write]
"""

import argparse
import multiprocessing
from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

import mir_eval
import numpy as np
from threadpoolctl import threadpool_limits

from msa_gui.annotations.formats import read_annotations, read_beats
from msa_gui.annotations.overlap import overlaps
from msa_gui.annotations.scores import headline_scores
from msa_gui.audio.decode import decode
from msa_gui.concurrency import core_count, limit_threads
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.methods import FEATURES, METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner
from tests.benchmarks.corpus import SETS, SHARED, pieces, publish, table

FEATURE_SETS = [each for count in (1, 2, 3) for each in combinations(FEATURES, count)]
# Pairwise F on the Beatles at K = 5, in the order of FEATURE_SETS, then with K estimated: the
# elastic-net paper's Tables 1 to 3.
PUBLISHED = {
    "elastic-net": (0.56, 0.51, 0.62, 0.55, 0.61, 0.58, 0.60, 0.59),
    "l1": (0.51, 0.40, 0.60, 0.51, 0.61, 0.57, 0.60, 0.52),
    "low-rank": (0.44, 0.39, 0.54, 0.43, 0.53, 0.53, 0.53, 0.56),
    "ridge": (0.44, 0.39, 0.57, 0.43, 0.56, 0.57, 0.56, 0.55),
    "sdm": (0.32, 0.32, 0.41, 0.34, 0.38, 0.34, 0.36, 0.44),
}


class Piece:
    def __init__(self, path):
        self.song = song_stage(partial(decode, path, playable=False), "")
        self.reference = read_annotations(path.with_suffix(".lab"))[0].segments
        self.runner = Runner()

    def hierarchy(self, **parameters):
        return self.runner.get(Plan(self.song, Parameters(**parameters)).hierarchy)

    def scores(self, segments):
        return [*headline_scores(self.reference, segments), len(segments)]

    def suggested_scores(self, **parameters):
        hierarchy = self.hierarchy(**parameters)
        return [*self.scores(hierarchy.levels[hierarchy.suggested]), hierarchy.suggested]

    def best_level_scores(self, **parameters):
        return np.max([self.scores(level) for level in self.hierarchy(**parameters).levels.values()], axis=0)


def chorus_f(reference, segments):
    named = tuple(replace(each, label="C") for each in segments if each.suggestion == "Chorus")
    true = tuple(each for each in reference if each.label == "C")
    total = sum(each.duration for each in (*named, *true))
    return 2 * sum(shared for _, shared in overlaps(named, true)) / total if total else 1.0


def measure_default(path):
    piece = Piece(path)
    found = {
        "fused": piece.suggested_scores(),
        "laplacian": piece.suggested_scores(method="laplacian"),
        "unfiltered": piece.suggested_scores(method="laplacian", eigenvector_smoothing=1),
        "best fused": piece.best_level_scores(),
        "best laplacian": piece.best_level_scores(method="laplacian"),
    }
    if path.with_suffix(".beats").exists():
        true, beats = (
            read_beats(path.with_suffix(".beats")),
            piece.runner.get(Plan(piece.song, Parameters()).beats),
        )
        hierarchy = piece.hierarchy()
        found["bars"] = [
            mir_eval.beat.f_measure(true.times, beats.times),
            mir_eval.beat.f_measure(true.downbeats, beats.downbeats),
            chorus_f(piece.reference, hierarchy.levels[hierarchy.suggested]),
        ]
    return found


def measure_papers(path):
    piece, found = Piece(path), {}
    for method in PUBLISHED:
        for features in FEATURE_SETS:
            found[method, features] = piece.scores(
                piece.hierarchy(method=method, features=features, max_level=5).levels[5]
            )
        found[method, "estimated"] = piece.suggested_scores(method=method)
        found[method, "plain"] = piece.scores(
            piece.hierarchy(method=method, gabor=False, max_level=5).levels[5]
        )
    return found


def _one_thread():
    limit_threads(1)
    threadpool_limits(1)


def means(measure, folder):
    gathered = defaultdict(list)
    with multiprocessing.get_context("spawn").Pool(core_count(), _one_thread) as pool:
        for found in pool.imap(measure, pieces(folder)):
            for key, values in found.items():
                gathered[key].append(values)
    return {key: np.mean(values, axis=0) for key, values in gathered.items()}


def triple(scores):
    return " / ".join(f"{value:.3f}" for value in scores[:3])


def default_tables(corpus):
    by_set = [means(measure_default, corpus / name) for name in SETS]
    titles = {
        "fused": "**`fused`**",
        "best fused": "`fused`, the best level for each song and score",
        "laplacian": "`laplacian`",
        "unfiltered": "`laplacian --eigenvector-smoothing 1`",
        "best laplacian": "`laplacian`, the best level for each song and score",
    }
    yield (
        "default",
        table(
            ["", *SETS], [[title, *(triple(each[key]) for each in by_set)] for key, title in titles.items()]
        ),
    )
    yield (
        "bars",
        table(["beat F", "downbeat F", "chorus F"], [[f"{value:.3f}" for value in by_set[0]["bars"]]]),
    )


def paper_tables(corpus):
    found = means(measure_papers, corpus / "rendered")

    def cell(method, row):
        _, hits, pairwise, _ = found[method, FEATURE_SETS[row]]
        return f"{pairwise:.3f} ({PUBLISHED[method][row]:.2f}) / {hits:.2f}"

    rows = [
        [",".join(features), *(cell(method, row) for method in PUBLISHED)]
        for row, features in enumerate(FEATURE_SETS)
    ]
    yield "papers", table(["features", *(f"`{method}`" for method in PUBLISHED)], rows)
    rows = [
        [
            f"`{method}`",
            f"{found[method, METHODS[method].features][3]:.0f}",
            f"{found[method, 'plain'][2]:.3f}",
            f"{found[method, 'plain'][3]:.0f}",
            f"{found[method, 'estimated'][2]:.3f} ({PUBLISHED[method][-1]:.2f})",
            f"{found[method, 'estimated'][4]:.1f}",
        ]
        for method in PUBLISHED
    ]
    header = ["", "segments", "PWF, no Gabor", "segments, no Gabor", "PWF, K estimated", "mean K"]
    yield "variations", table(header, rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    parser.add_argument("--only", choices=["default", "papers"])
    parser.add_argument("--write", action="store_true", help="put the tables into docs/accuracy.md")
    args = parser.parse_args()
    for part, tables in (("default", default_tables), ("papers", paper_tables)):
        if args.only in (None, part):
            for name, text in tables(args.corpus):
                publish("accuracy.md", name, text, args.write)


if __name__ == "__main__":
    main()
