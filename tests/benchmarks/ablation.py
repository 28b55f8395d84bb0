"""Scores the default method without each of its ingredients: the table of docs/default-method.md.

python -m tests.benchmarks.ablation [CORPUS] [--write]
"""

import argparse
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np

from msa_gui.annotations.formats import read_annotations
from msa_gui.annotations.scores import headline_scores
from msa_gui.audio.decode import decode
from msa_gui.features.beats import track_beats
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import compute_spectra
from msa_gui.structure.fused import boundaries, cues, likeness, method
from msa_gui.structure.fused.grid import make_grid
from tests.benchmarks.accuracy import means
from tests.benchmarks.corpus import SETS, SHARED, publish, table


def any_beat(*arguments):
    grid = make_grid(*arguments)
    return replace(grid, lines=np.arange(grid.size + 1))


WITHOUT = {
    "nothing": patch.dict({}),
    "bar lines (any beat may begin a section)": patch.object(method, "make_grid", any_beat),
    **{f"the cue *{name}*": patch.dict(cues.WEIGHTS, {name: 0}) for name in cues.WEIGHTS},
    "sharing among repeats": patch.object(
        cues, "shared_among_repeats", lambda summed, *_: (summed - summed.mean()) / summed.std()
    ),
    "the bonus for 4 and 8 bars": patch.dict(boundaries.PHRASE_BONUS, {8: 0, 4: 0}),
    "the groove test and repeat signs": patch.object(method, "groove", lambda *_: 1.0),
    "key changes": patch.object(likeness, "KEY_CHANGES", ()),
}


def measure(path):
    song = decode(path, playable=False)
    spectra, cqt = compute_spectra(song.mono), compute_cqt(song.mono)
    beats = track_beats(spectra, cqt, song.duration)
    reference, found = read_annotations(path.with_suffix(".lab"))[0].segments, {}
    for name, change in WITHOUT.items():
        with change:
            hierarchy = method.fused_hierarchy(spectra, cqt, beats, song.duration)
        found[name] = headline_scores(reference, hierarchy.levels[hierarchy.suggested])
    return found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    parser.add_argument("--write", action="store_true", help="put the table into docs/default-method.md")
    args = parser.parse_args()
    by_set = [means(measure, args.corpus / name) for name in SETS]
    rows = [
        [name, *(" / ".join(f"{change:+.3f}" for change in each[name] - each["nothing"]) for each in by_set)]
        for name in list(WITHOUT)[1:]
    ]
    publish("default-method.md", "ablation", table(["without", *SETS], rows), args.write)


if __name__ == "__main__":
    main()
