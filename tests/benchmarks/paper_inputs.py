"""Whether the papers' affinities know what the form network does not.

python -m tests.benchmarks.paper_inputs [CORPUS]

A logistic regression is given the network's log odds, and then features from an affinity. It is fitted on
four fifths of the pieces and scored on the rest, five times over.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import average_precision_score
from sklearn.model_selection import GroupKFold, cross_val_predict

from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import compute_spectra
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.structure.fused.clustering import block_means
from msa_gui.structure.fused.form import find_form
from msa_gui.structure.fused.grid import make_grid
from msa_gui.structure.fused.inputs import diagonal_sums
from msa_gui.structure.fused.similarity import diagonal_mean
from tests.benchmarks.accuracy import Piece
from tests.benchmarks.corpus import SHARED, TUNING_SETS, measured, music, table

AFFINITIES = {"elastic-net": "elastic net on ATMs", "l1": "l1 graph on ATMs", "sdm": "self-distance on ATMs"}


def boundary_features(affinity, grid):
    """(inner lines, 9): the similarity of the two sides, and how much repetition starts and stops."""
    features = []
    for radius in grid.bar * np.array([2, 4, 8]):
        sides = [
            [0, min(radius, line), min(radius, line) + min(radius, grid.size - line)]
            for line in grid.lines[1:-1]
        ]
        windows = [slice(max(line - radius, 0), line + radius) for line in grid.lines[1:-1]]
        features.append(
            [
                block_means(affinity[w, w], np.array(cuts))[0, 1]
                for w, cuts in zip(windows, sides, strict=True)
            ]
        )
        change = (diagonal_mean(affinity, 0, radius) - diagonal_mean(affinity, -radius, 0))[grid.lines[1:-1]]
        features += [np.sqrt((np.maximum(sign * change, 0) ** 2).sum(axis=1)) for sign in (1, -1)]
    features = np.array(features).T
    return (features - features.mean(axis=0)) / (features.std(axis=0) + 1e-9)


def type_features(affinity, cuts, pairs):
    lengths = np.diff(cuts)
    aligned = (diagonal_sums(affinity, cuts).max(axis=2) / np.sqrt(np.outer(lengths, lengths)))[pairs]
    return np.column_stack([block_means(affinity, cuts)[pairs], aligned / (aligned.max() + 1e-9)])


def measure(annotated):
    """For each question, the truth, the network's log odds, and each affinity's features."""
    piece = Piece(annotated)
    plan, song = Plan(piece.song, Parameters()), piece.runner.get(piece.song)
    beats, edges = piece.runner.get(plan.beats), piece.runner.get(plan.edges)
    grid = make_grid(beats, 0, song.duration)
    form = find_form(compute_spectra(song.mono), compute_cqt(song.mono), beats, grid, np.empty(0))
    starts = np.array([each.start for each in piece.reference])
    begins = np.isin(np.arange(len(grid.lines)), np.abs(grid.times[:, None] - starts).argmin(axis=0))
    middles = (grid.edges[form.cuts[1:]] + grid.edges[form.cuts[:-1]]) / 2
    labels = np.array([each.label for each in piece.reference])[np.searchsorted(starts, middles) - 1]
    pairs = np.triu_indices(len(labels), 1)
    same = np.clip(form.same[pairs], 1e-4, 1 - 1e-4)
    boundaries, types = {}, {}
    columns = np.searchsorted(edges, (grid.edges[1:] + grid.edges[:-1]) / 2) - 1
    for method in AFFINITIES:
        affinity = np.sqrt(piece.runner.get(plan.matrix(method, "atm")))[np.ix_(columns, columns)]
        boundaries[method], types[method] = (
            boundary_features(affinity, grid),
            type_features(affinity, form.cuts, pairs),
        )
    return (
        (begins[1:-1], form.logits.section[1:-1], boundaries),
        ((labels == labels[:, None])[pairs], np.log(same / (1 - same)), types),
    )


def precision(pieces, methods):
    truth = np.concatenate([each[0] for each in pieces])
    inputs = np.vstack(
        [np.column_stack([odds, *(features[m] for m in methods)]) for _, odds, features in pieces]
    )
    groups = np.repeat(np.arange(len(pieces)), [len(each[0]) for each in pieces])
    model = LogisticRegression(max_iter=1000)
    odds = cross_val_predict(
        model, inputs, truth, groups=groups, cv=GroupKFold(5), method="decision_function"
    )
    return average_precision_score(truth, odds)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    args = parser.parse_args()
    sets = TUNING_SETS[:3]
    with tempfile.TemporaryDirectory() as scratch:
        by_set = [measured(measure, music(args.corpus, name, scratch)) for name in sets]
    choices = {"the network alone": []} | {f"and the {title}": [m] for m, title in AFFINITIES.items()}
    rows = [
        [
            title,
            *(" / ".join(f"{precision(q, methods):.3f}" for q in zip(*each, strict=True)) for each in by_set),
        ]
        for title, methods in (choices | {"and all three": list(AFFINITIES)}).items()
    ]
    print(table(["", *sets], rows))


if __name__ == "__main__":
    main()
