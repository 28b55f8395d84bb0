"""Scores the methods on annotated music and prints the tables of docs/accuracy.md.

python -m tests.benchmarks.accuracy [CORPUS] [--only default|papers|estimates] [--tuning | --write]
"""

import argparse
import tempfile
import warnings
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np

from msa_gui.annotations.forms import AABA, NO_SONG, STROPHIC, VERSE_CHORUS
from msa_gui.annotations.model import for_export
from msa_gui.audio.decode import decode
from msa_gui.formats import read_annotations
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.methods import FEATURES
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner
from msa_gui.scoring.paper_measures import type_count
from msa_gui.scoring.scores import headline_scores
from tests.benchmarks.corpus import SHARED, TEST, TUNING_SETS, VALIDATION, means, music, publish, table, tool

NAMED = (TEST, VALIDATION, "songs")  # the sets whose sections have names
RECORDED = ("songs", "classical", "grids")  # the other sets are synthesised
FEATURE_SETS = [each for count in (1, 2, 3) for each in combinations(FEATURES, count)]
# Pairwise F on the Beatles at K = 5, in the order of FEATURE_SETS: the elastic-net paper's Tables 1 and 2.
PUBLISHED = {
    "elastic-net": (0.56, 0.51, 0.62, 0.55, 0.61, 0.58, 0.60),
    "l1": (0.51, 0.40, 0.60, 0.51, 0.61, 0.57, 0.60),
    "low-rank": (0.44, 0.39, 0.54, 0.43, 0.53, 0.53, 0.53),
    "ridge": (0.44, 0.39, 0.57, 0.43, 0.56, 0.57, 0.56),
    "sdm": (0.32, 0.32, 0.41, 0.34, 0.38, 0.34, 0.36),
}
# That paper's lambdas, where they are not our defaults.
PUBLISHED_WEIGHTS = {"l1_mfcc": 0.5, "l1_chroma": 0.3, "l1_atm": 0.5, "low_rank_atm": 0.9}
PUBLISHED_WEIGHTS |= {"ridge_chroma": 0.3, "ridge_atm": 0.1}
# Each method at its defaults, then with the published values that those depart from.
ESTIMATES = {
    **{method: {"method": method} for method in PUBLISHED},
    "low-rank --low-rank-atm 0.9": {"method": "low-rank", "low_rank_atm": 0.9},
    "ridge --ridge-atm 0.1": {"method": "ridge", "ridge_atm": 0.1},
    "ridge --ridge-atm 0.1 --tau 0.23": {"method": "ridge", "ridge_atm": 0.1, "tau": 0.23},
}
ESTIMATE_SETS = ("songs", "rendered", VALIDATION, "classical")


class Piece:
    def __init__(self, annotated):
        self.song = song_stage(partial(decode, annotated.audio, playable=False), "")
        self.runner = Runner()
        if annotated.reference(".lab").exists():
            self.reference = read_annotations(annotated.reference(".lab"))[0].segments

    def hierarchy(self, **parameters):
        return self.runner.get(Plan(self.song, Parameters(**parameters)).hierarchy)

    def scores(self, segments):
        return [*headline_scores(self.reference, segments), len(segments)]

    def five_type_scores(self, **parameters):
        return self.scores(self.hierarchy(max_level=5, **parameters).levels[5])

    def suggested_scores(self, **parameters):
        hierarchy = self.hierarchy(**parameters)
        return [*self.scores(hierarchy.levels[hierarchy.suggested]), hierarchy.suggested]

    def best_level_scores(self, **parameters):
        return np.max([self.scores(level) for level in self.hierarchy(**parameters).levels.values()], axis=0)


def corpus_scores(annotated, segments, kind=""):
    """HR.5F, HR3F, PWF, chorus F, named and invented, from the corpus's own scorers."""
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        letters, names = Path(folder) / "letters.lab", Path(folder) / "names.lab"
        for path in (letters, names):
            rows = for_export(segments, names=path == names)
            path.write_text(
                "".join(f"{each.start:.6f}\t{each.end:.6f}\t{each.name or each.label}\n" for each in rows)
            )
        return [
            *tool(annotated.corpus, "score").score_track(annotated.reference(".lab", kind), letters)[:3],
            *tool(annotated.corpus, "score_more").names(annotated.reference(".lab", "names"), names),
            tool(annotated.corpus, "score_more").invented(annotated.reference(".lab", "names"), names),
        ]


def beat_scores(annotated, beats):
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder) / "found.beats", np.column_stack([beats.times, beats.positions]))
        return tool(annotated.corpus, "score_more").beats(annotated.reference(".beats"), path)


def doubts(reference, hierarchy):
    """The count of doubtful boundaries, of those over 3 s from a true one, and both for the rest."""
    starts = np.array([each.start for each in hierarchy.levels[hierarchy.suggested][1:]])
    wrong = np.abs(starts[:, None] - [each.start for each in reference[1:]]).min(axis=1) > 3
    doubtful = np.isin(starts, hierarchy.doubtful)
    return [doubtful.sum(), (doubtful & wrong).sum(), (~doubtful).sum(), (~doubtful & wrong).sum()]


def true_form(annotated):
    """The kind of form that the reference's names imply."""
    path = annotated.reference(".lab", "names")
    middles = [(each.start + each.end) / 2 for each in read_annotations(path)[0].segments]
    classes = tool(annotated.corpus, "score_more").classes(path, np.array(middles))
    return VERSE_CHORUS if "chorus" in classes else AABA if "bridge" in classes else STROPHIC


def form_scores(annotated, piece):
    """The share rightly named given the true kind; doubt; and error on the chorus, with doubt and without."""
    form, found = true_form(annotated), piece.hierarchy()
    told = piece.hierarchy(form=form)
    is_wrong = (found.form == VERSE_CHORUS) != (form == VERSE_CHORUS)
    wrong = (is_wrong, np.nan) if found.other_form else (np.nan, is_wrong)
    return [corpus_scores(annotated, told.levels[told.suggested])[4], bool(found.other_form), *wrong]


def measure_default(annotated):
    piece, found = Piece(annotated), {}
    if annotated.reference(".beats").exists():
        found["beats"] = beat_scores(annotated, piece.runner.get(Plan(piece.song, Parameters()).beats))
    hierarchy = piece.hierarchy()
    found["letters"] = [hierarchy.form in ("", NO_SONG)]
    if not annotated.reference(".lab").exists():
        return found
    found["form"] = form_scores(annotated, piece)
    found["fused"] = corpus_scores(annotated, hierarchy.levels[hierarchy.suggested])
    found["doubts"] = doubts(piece.reference, hierarchy)
    if (annotated.stem.parent / "phrases").is_dir():
        found["phrases"] = corpus_scores(annotated, hierarchy.levels[max(hierarchy.levels)], "phrases")[:2]
        return found
    return found | {
        "laplacian": piece.suggested_scores(method="laplacian"),
        "unfiltered": piece.suggested_scores(method="laplacian", eigenvector_smoothing=1),
        "best laplacian": piece.best_level_scores(method="laplacian"),
    }


def measure_papers(annotated):
    piece, found = Piece(annotated), {}
    for method in PUBLISHED:
        for features in FEATURE_SETS:
            found[method, features] = piece.five_type_scores(
                method=method, features=features, **PUBLISHED_WEIGHTS
            )
        found[method, "filtered"] = piece.five_type_scores(method=method)
        found[method, "plain"] = piece.five_type_scores(method=method, gabor=False)
    return found


def measure_estimates(annotated):
    """K and its error, then PWF at K and at 5."""
    piece = Piece(annotated)
    true = type_count(piece.reference)
    found = {"five": [abs(5 - true)]}
    for name, parameters in ESTIMATES.items():
        hierarchy = piece.hierarchy(**parameters)
        k = hierarchy.suggested
        found[name] = [k, abs(k - true), *(piece.scores(hierarchy.levels[m])[2] for m in (k, 5))]
    return found


def joined(scores):
    return " / ".join(f"{value:.3f}" for value in scores)


def default_tables(corpus, sets):
    with tempfile.TemporaryDirectory() as scratch:
        found = {name: music(corpus, name, scratch) for name in (*sets, "grids")}
        by_set = {name: means(measure_default, each) for name, each in found.items()}
    rows = [
        [
            f"**{name}**" if name == TEST else name,
            "recorded" if name in RECORDED else "synthesised",
            len(found[name]),
            "**no**" if name == TEST else "yes",
            joined(scores.get("fused", [])[:3]),
            joined(scores["fused"][3:5]) if name in NAMED else "",
            joined(scores.get("beats", [])),
            joined(scores.get("phrases", [])),
        ]
        for name, scores in by_set.items()
    ]
    measures = ["HR.5F / HR3F / PWF", "chorus / named", "beat / downbeat", "phrases"]
    yield "default", table(["", "sound", "pieces", "tuned on", *measures], rows)

    def form_cells(name, scores):
        if name not in NAMED:
            return [""] * 5
        told, *shares = scores["form"]
        return [f"{told:.3f}", *("" if np.isnan(x) else f"{x:.0%}" for x in (scores["fused"][5], *shares))]

    rows = [[name, f"{each['letters'][0]:.0%}", *form_cells(name, each)] for name, each in by_set.items()]
    header = [
        "letters alone",
        "named, with `--form`",
        "invented",
        "doubtful",
        "wrong, of those",
        "of the rest",
    ]
    yield "forms", table(["", *header], rows)

    counts = {name: by_set[name]["doubts"] for name in sets}
    rows = [
        [name, f"{a / (a + c):.0%}", f"{b / a:.0%}", f"{d / c:.0%}"] for name, (a, b, c, d) in counts.items()
    ]
    yield "doubts", table(["", "marked doubtful", "wrong, of those", "wrong, of the rest"], rows)

    titles = {
        "laplacian": "`laplacian`",
        "unfiltered": "`laplacian --eigenvector-smoothing 1`",
        "best laplacian": "`laplacian`, the best level for each song and score",
    }
    with_sound = [name for name in sets if "laplacian" in by_set[name]]
    rows = [[title, *(joined(by_set[name][key][:3]) for name in with_sound)] for key, title in titles.items()]
    yield "laplacian", table(["", *with_sound], rows)


def paper_tables(corpus):
    found = means(measure_papers, music(corpus, "rendered", None))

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
            *(
                f"{found[method, kind][2]:.3f} / {found[method, kind][3]:.0f}"
                for kind in ("filtered", "plain")
            ),
        ]
        for method in PUBLISHED
    ]
    yield "variations", table(["", "with the Gabor filter", "`--no-gabor`"], rows)


def estimate_tables(corpus):
    with tempfile.TemporaryDirectory() as scratch:
        by_set = [means(measure_estimates, music(corpus, name, scratch)) for name in ESTIMATE_SETS]
    rows = [
        [f"`{name}`", *("{0:.1f} / {2:.3f} / {3:.3f}".format(*found[name]) for found in by_set)]
        for name in ESTIMATES
    ]
    yield "estimates", table(["", *ESTIMATE_SETS], rows)
    rows = [[f"`{name}`", *(f"{found[name][1]:.1f}" for found in by_set)] for name in PUBLISHED]
    rows.append(["always 5", *(f"{found['five'][0]:.1f}" for found in by_set)])
    yield "k-error", table(["", *ESTIMATE_SETS], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    parser.add_argument("--only", choices=["default", "papers", "estimates"])
    purpose = parser.add_mutually_exclusive_group()
    purpose.add_argument("--tuning", action="store_true", help="leave out the test part, as tuning must")
    purpose.add_argument("--write", action="store_true", help="put the tables into docs/accuracy.md")
    args = parser.parse_args()
    sets = TUNING_SETS if args.tuning else (TEST, *TUNING_SETS)
    parts = {
        "default": partial(default_tables, sets=sets),
        "papers": paper_tables,
        "estimates": estimate_tables,
    }
    for part, tables in parts.items():
        if args.only in (None, part):
            for name, text in tables(args.corpus):
                publish("accuracy.md", name, text, args.write)


if __name__ == "__main__":
    main()
