"""Scores the default method without each of its ingredients: the table of docs/default-method.md.

python -m tests.benchmarks.ablation [CORPUS] [--write]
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
from msa_gui.structure.fused.inputs import VIEWS, by_bars
from tests.benchmarks.accuracy import NAMED, corpus_scores
from tests.benchmarks.corpus import SHARED, TUNING_SETS, means, music, publish, table


def deaf_to(*views, cues=()):
    """The network was trained with inputs missing now and then, so it can do without them."""

    def bars(*arguments):
        found = by_bars(*arguments)
        found.alike[[VIEWS.index(name) for name in views]] = 0
        found.character[:, list(cues)] = 0
        return found

    return patch.object(predictions, "by_bars", bars)


WITHOUT = {
    "nothing": patch.dict({}),
    "the views *sound*, *timbre* and *rhythm*": deaf_to("sound", "timbre", "rhythm"),
    "the view *words*": deaf_to("words"),
    "the view *ridge*": deaf_to("ridge"),
    "loudness and the like": deaf_to(cues=range(6)),
    "singing": deaf_to(cues=range(6, 9)),
    "the prior on lengths": patch.multiple(boundaries, _ODDNESS=0, PHRASE_BONUS={4: 0}),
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
    parser.add_argument("--write", action="store_true", help="put the table into docs/default-method.md")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        by_set = {name: means(measure, music(args.corpus, name, scratch)) for name in TUNING_SETS}

    def cell(name, without):
        changes = by_set[name][without] - by_set[name]["nothing"]
        return " / ".join(f"{change:+.3f}" for change in changes[: 2 + (name in NAMED)])

    rows = [[without, *(cell(name, without) for name in TUNING_SETS)] for without in list(WITHOUT)[1:]]
    publish("default-method.md", "ablation", table(["without", *TUNING_SETS], rows), args.write)


if __name__ == "__main__":
    main()
