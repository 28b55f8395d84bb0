"""Scores the default method without each of its ingredients, and prints a table.

python -m tests.benchmarks.ablation [CORPUS]
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from msa_gui.audio.decode import decode
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import compute_spectra
from msa_gui.rhythm.beats import track_beats
from msa_gui.structure.fused import boundaries, fused_hierarchy, method, predictions
from msa_gui.structure.fused.grid import make_grid
from msa_gui.structure.fused.inputs import MATRICES, bar_features
from tests.benchmarks.accuracy import NAMED, corpus_scores
from tests.benchmarks.corpus import SHARED, TUNING_SETS, means, music, table


def without_inputs(*matrices, descriptors=()):
    """Zero some of the network's inputs. It was trained with input dropout, so it can do without them."""

    def bars(*arguments):
        found = bar_features(*arguments)
        found.similarities[[MATRICES.index(name) for name in matrices]] = 0
        found.descriptors[:, list(descriptors)] = 0
        return found

    return patch.object(predictions, "bar_features", bars)


WITHOUT = {
    "nothing": patch.dict({}),
    "the matrices *mel*, *mfcc* and *onsets*": without_inputs("mel", "mfcc", "onsets"),
    "the matrix *vocal*": without_inputs("vocal"),
    "the matrix *ridge*": without_inputs("ridge"),
    "loudness and the like": without_inputs(descriptors=range(6)),
    "singing": without_inputs(descriptors=range(6, 9)),
    "the prior on lengths": patch.multiple(boundaries, _LENGTH_PENALTY=0, PHRASE_BONUS={4: 0}),
    "any beat where bars are not firm": patch.object(
        method, "make_grid", lambda beats, *rest: make_grid(replace(beats, firm_bars=True), *rest)
    ),
}


def measure(annotated):
    song = decode(annotated.audio, playable=False)
    spectra, cqt = compute_spectra(song.mono), compute_cqt(song.mono)
    beats, found = track_beats(spectra, cqt, song.duration), {}
    for name, change in WITHOUT.items():
        with change:
            hierarchy = fused_hierarchy(spectra, cqt, beats, song.duration)
        found[name] = np.array(corpus_scores(annotated, hierarchy.levels[hierarchy.suggested]))[[1, 2, 4]]
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        by_set = {name: means(measure, music(args.corpus, name, scratch)) for name in TUNING_SETS}

    def cell(name, without):
        changes = by_set[name][without] - by_set[name]["nothing"]
        return " / ".join(f"{change:+.3f}" for change in changes[: 2 + (name in NAMED)])

    rows = [[without, *(cell(name, without) for name in TUNING_SETS)] for without in list(WITHOUT)[1:]]
    print(table(["without", *TUNING_SETS], rows))


if __name__ == "__main__":
    main()
