"""What the papers report beside the usual scores: the error in K, the best levels, and spread over songs."""

from collections.abc import Iterable, Mapping
from statistics import fmean, pstdev

from msa_gui.annotations.model import SILENCE, Hierarchy, Segments
from msa_gui.scoring.scores import HEADLINE_NAMES, best_level, level_scores

K_ERROR, BEST_LEVEL = "K error", "Best-fit level"
ORACLE_NAMES = tuple(f"Oracle {name}" for name in HEADLINE_NAMES)
_LOWER_IS_BETTER = ("Ref-to-est deviation", "Est-to-ref deviation", K_ERROR)


def is_count(name: str) -> bool:
    """Whether the measure describes an annotation, so that no value of it is best."""
    return name.endswith(("segments", "types", "level"))


def type_count(segments: Segments) -> int:
    """K. Letter case is ignored, as in the other scores, and silence is no type."""
    return len({each.label.lower() for each in segments} - {SILENCE})


def k_scores(reference: Segments, estimate: Segments) -> dict[str, float]:
    """The means of the last three are Table 4 of Panagakis and Kotropoulos (2012)."""
    true, found = type_count(reference), type_count(estimate)
    error = abs(found - true)
    counts = {"Reference types": true, "Estimated types": found, K_ERROR: error}
    return {
        name: float(x) for name, x in (counts | {"K exact": error == 0, "K within 1": error <= 1}).items()
    }


def oracle_scores(reference: Segments, hierarchy: Hierarchy) -> dict[str, float]:
    """Each headline score at its own best level (L* of McFee and Ellis 2014), and the best for all three."""
    scores = level_scores(reference, hierarchy)
    found: dict[str, float] = {}
    nearest_first = sorted(scores, key=lambda m: abs(m - hierarchy.suggested))
    for index, name in enumerate(ORACLE_NAMES):
        column = {m: scores[m][index] for m in nearest_first}
        level = max(column, key=column.__getitem__)
        found |= {name: float(column[level]), f"{name} level": float(level)}
    return found | {BEST_LEVEL: float(best_level(scores, hierarchy.suggested))}


def statistics(songs: Iterable[Mapping[str, float]]) -> dict[str, dict[str, float]]:
    """Each measure's mean, standard deviation, best and worst, over the songs that have it."""
    values: dict[str, list[float]] = {}
    for scores in songs:
        for name, value in scores.items():
            values.setdefault(name, []).append(value)
    worst_first = {
        name: sorted(each, reverse=name in _LOWER_IS_BETTER)
        for name, each in values.items()
        if not is_count(name)
    }
    return {
        "mean": {name: fmean(each) for name, each in values.items()},
        "deviation": {name: pstdev(each) for name, each in values.items()},
        "best": {name: each[-1] for name, each in worst_first.items()},
        "worst": {name: each[0] for name, each in worst_first.items()},
    }
