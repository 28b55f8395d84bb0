"""Scores the proposal for the rest of a song, given its first two fifths: the table of docs/finishing.md.

python -m tests.benchmarks.completion [CORPUS] [--tuning | --write]
"""

import argparse
import tempfile
from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.model import SILENCE, Segment
from msa_gui.annotations.overlap import overlaps
from msa_gui.pipeline.completion import completion_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.scoring.scores import headline_scores
from tests.benchmarks.accuracy import Piece
from tests.benchmarks.corpus import SHARED, TEST, TRAINING, VALIDATION, means, music, publish, table

GIVEN = 2 / 5
WINDOW = 3  # seconds
CUTS = ("at two fifths", "at the nearest boundary")
TUNED, HELD_OUT = "rendered, tuned on", "rendered, the others"


def remainder(segments, start, end):
    """In seconds from `start`. A last section that ends under 1 s early is extended."""
    kept = [Segment(max(each.start - start, 0), each.end - start, each.label) for each in segments]
    kept = [each for each in kept if each.end > 0]
    if kept and 0 < end - start - kept[-1].end < 1:
        kept[-1] = replace(kept[-1], end=end - start)
    return tuple(kept)


def scores(reference, estimate, cut):
    """PWF and HR3F. Boundaries near the cut are left out, or the unaided result would lose by one there."""

    def after(time):
        return headline_scores(*(remainder(each, time, reference[-1].end) for each in (reference, estimate)))

    return after(cut).pairwise, after(cut + WINDOW).boundary_three_seconds


def rightly_labelled(reference, given, proposed):
    """The share of time with the reference's label, or with an unused one where that was not given."""
    known, shared = {SILENCE, *(each.label for each in given)}, overlaps(proposed, reference)
    right = sum(seconds for (ours, true), seconds in shared if ours == true or not known & {ours, true})
    return right / sum(seconds for _, seconds in shared)


def measure(annotated):
    piece, found = Piece(annotated), {}
    reference, plan, hierarchy = piece.reference, Plan(piece.song, Parameters()), piece.hierarchy()
    exact = GIVEN * reference[-1].end
    nearest = min((each.start for each in reference[1:]), key=lambda time: abs(time - exact))
    for name, cut in zip(CUTS, (exact, nearest), strict=True):
        given = tuple(replace(each, end=min(each.end, cut)) for each in reference if each.start < cut)
        before = scores(reference, hierarchy.levels[hierarchy.suggested], cut)
        proposed = piece.runner.get(completion_stage(plan, given))
        after, right = scores(reference, proposed, cut), rightly_labelled(reference, given, proposed)
        found[name] = [before[0], after[0], before[1], after[1], right, after[0] < before[0] - 0.05]
    return found


def sets(corpus, scratch, tuning):
    """Names and pieces. The constants were tuned on those that `tuning` gives."""
    rendered = music(corpus, "rendered", scratch)
    if tuning:
        return {TRAINING: music(corpus, TRAINING, scratch)[::4], TUNED: rendered[::2]}
    found = {name: music(corpus, name, scratch) for name in ("songs", VALIDATION, TEST, "classical")}
    return found | {HELD_OUT: rendered[1::2], TUNED: rendered[::2]}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--tuning", action="store_true", help="only the music that may be tuned on")
    purpose.add_argument("--write", action="store_true", help="put the table into docs/finishing.md")
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for name, pieces in sets(args.corpus, scratch, args.tuning).items():
            for cut, (*pairs, right, worse) in means(measure, pieces).items():
                cells = (f"{a:.3f} → {b:.3f}" for a, b in (pairs[:2], pairs[2:]))
                rows.append([name, len(pieces), cut, *cells, f"{right:.0%}", round(worse * len(pieces))])
    header = ["", "pieces", "cut", "PWF", "HR3F", "right label", "worse"]
    publish("finishing.md", "finishing", table(header, rows), args.write)


if __name__ == "__main__":
    main()
