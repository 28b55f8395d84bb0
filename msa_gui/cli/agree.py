"""`msa agree`: how far several annotations of one song agree, each with each."""

import argparse
import json
from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.phrases import phrase_level
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.cli.annotation_choice import song_duration, warn_of_length, with_own_levels
from msa_gui.cli.patterns import expanded
from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations
from msa_gui.scoring.agreement import distinct_names, one_per_annotator
from msa_gui.scoring.scores import HEADLINE_NAMES, score
from msa_gui.terminal import warn

_COLUMNS = dict(zip(("F@0.5", "F@3.0", "Pairwise"), HEADLINE_NAMES, strict=True))
# Lengths that differ by this share of the longer, and by these seconds, are doubtful or are of two songs.
_DOUBTFUL, _DIFFERENT = (0.05, 5.0), (0.2, 10.0)


class _Annotator(NamedTuple):
    name: str
    path: Path
    annotation: Annotation


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "agree",
        help="score several annotators of one song against each other",
        description="Score each two annotations of one song: several files, or the annotators of a JAMS.",
    )
    parser.add_argument("files", metavar="FILE", nargs="+", type=expanded)
    parser.add_argument("--json", action="store_true", help="print JSON, with every score of every pair")
    parser.add_argument(
        "--duration",
        metavar="TIME",
        type=song_duration,
        help="the song's, to end a list with no End row, and to compare files of unlike lengths",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    annotators = _read([path for paths in args.files for path in paths], args.duration)
    if len(annotators) < 2:
        raise AnnotationError(
            f"Cannot measure agreement: {annotators[0].path} holds one annotator's sections, and two are "
            "needed. Give another file, or a JAMS with several annotators."
        )
    if args.duration:
        for each in annotators:
            warn_of_length(each.path, each.annotation, args.duration)
    else:
        _check_same_song(annotators)
    pairs = [_pair(a, b) for a, b in combinations(annotators, 2)]
    result = {"pairs": pairs, "mean": _mean([each["scores"] for each in pairs])}
    if phrased := [each["phrase_scores"] for each in pairs if "phrase_scores" in each]:
        result["phrase_mean"] = _mean(phrased)
    print(json.dumps(result, indent=2) if args.json else _tables(pairs))
    return 0


def _read(paths: Sequence[Path], duration: float | None) -> list[_Annotator]:
    """As in `msa evaluate`, the first file's length ends a later list that has no End row."""
    found: list[tuple[Path, Annotation]] = []
    for path in paths:
        annotations = read_annotations(path, duration=duration, with_flawed=True)
        chosen = one_per_annotator(annotations)
        warn(*(f"An annotation was passed over. {each.flaw}" for each in annotations if each.flaw))
        warn(*dict.fromkeys(warning for each in chosen for warning in each.warnings))
        found += [(path, each) for each in chosen]
        duration = duration or chosen[0].duration
    # A name that would come twice is given with its file, or with its file's folders.
    names = [each.annotator or path.name for path, each in found]
    counts = Counter(names)
    names = [
        name if counts[name] == 1 else ", ".join(filter(None, (each.annotator, str(path))))
        for name, (path, each) in zip(names, found, strict=True)
    ]
    return [_Annotator(name, *each) for name, each in zip(distinct_names(names), found, strict=True)]


def _check_same_song(annotators: Sequence[_Annotator]) -> None:
    short, *_, long = sorted(annotators, key=lambda each: each.annotation.duration)
    a, b = short.annotation, long.annotation

    def differ_by(share: float, seconds: float) -> bool:
        return b.duration - a.duration > max(share * b.duration, seconds)

    if short.path == long.path or not differ_by(*_DOUBTFUL):
        return
    lengths = f"{short.path} ends at {clock_text(a.duration)}, but {long.path} at {clock_text(b.duration)}"
    if differ_by(*_DIFFERENT) or (a.title and b.title and a.title.casefold() != b.title.casefold()):
        raise AnnotationError(
            f"These seem to be different songs: {lengths}. To compare them anyway, add --duration."
        )
    warn(f"{lengths}. They may be of different recordings.")


def _pair(a: _Annotator, b: _Annotator) -> dict[str, Any]:
    """`a` is taken as the reference."""
    try:
        scores = score(with_own_levels(a.annotation), with_own_levels(b.annotation))
    except AnnotationError as error:
        raise AnnotationError(f"Cannot score against {a.path}: it is too short.") from error
    pair: dict[str, Any] = {"a": a.name, "b": b.name, "scores": scores}
    if all(levels := [phrase_level(each.annotation.segments) for each in (a, b)]):
        pair["phrase_scores"] = score(*(Annotation(level, level[-1].end) for level in levels))
    return pair


def _mean(scores: Sequence[dict[str, float]]) -> dict[str, float]:
    names = dict.fromkeys(name for each in scores for name in each)
    return {name: fmean(each[name] for each in scores if name in each) for name in names}


def _tables(pairs: Sequence[dict[str, Any]]) -> str:
    tables = []
    for level, key in (("Sections", "scores"), ("Phrases", "phrase_scores")):
        rows = [(one_line(f"{each['a']} / {each['b']}"), each[key]) for each in pairs if key in each]
        if len(rows) > 1:
            rows.append((f"Mean of {len(rows)} pairs", _mean([scores for _, scores in rows])))
        if rows:
            heading = f"{level} (trimmed boundaries)"
            width = max(len(heading), *(len(title) for title, _ in rows))
            lines = [heading.ljust(width) + "".join(f"{title:>10}" for title in _COLUMNS)]
            for title, scores in rows:
                lines.append(title.ljust(width) + "".join(f"{scores[x]:10.3f}" for x in _COLUMNS.values()))
            tables.append("\n".join(lines))
    return "\n\n".join(tables)
