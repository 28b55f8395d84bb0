"""Options that the commands share for saying what to take from an annotation file."""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.model import Annotation, Hierarchy
from msa_gui.annotations.phrases import phrase_level
from msa_gui.annotations.plausibility import length_warning
from msa_gui.annotations.text.times import LONGEST_SECONDS, parse_time
from msa_gui.errors import AnnotationError
from msa_gui.formats import format_for
from msa_gui.pipeline.export import ending_warning
from msa_gui.terminal import warn


def song_duration(text: str) -> float:
    seconds = parse_time(text)
    if seconds is None or not 0 < seconds <= LONGEST_SECONDS:
        raise argparse.ArgumentTypeError(f"{text!r} is not a duration such as 187.5 or 3:07.5")
    return seconds


def whole_number(text: str, low: int, high: int) -> int:
    digits = text[1:] if low < 0 and text[:1] in "+-" else text
    if not (digits.isdecimal() and low <= int(text) <= high):
        raise argparse.ArgumentTypeError(f"must be a whole number from {low} to {high}, not {text!r}")
    return int(text)


def choose(path: Path, annotations: Sequence[Annotation], wanted: str | None, option: str) -> Annotation:
    """The annotation numbered `wanted`, or named by its words. For None the first that can be read."""
    chosen = _first(path, annotations, option) if wanted is None else _named(path, annotations, wanted)
    if chosen.flaw:
        raise AnnotationError(chosen.flaw)
    warn(*chosen.warnings)
    return chosen


def _first(path: Path, annotations: Sequence[Annotation], option: str) -> Annotation:
    index, first = next((index, each) for index, each in enumerate(annotations) if not each.flaw)
    warn(*(each.flaw for each in annotations[:index]))
    if not all(other is first or _is_part_of(first, other) for other in annotations):
        which = f"number {index + 1}" if index else "the first"
        warn(
            f"{path} holds {len(annotations)} annotations; using {which} ({first.source}). "
            f"Choose another with {option}."
        )
    return first


def _named(path: Path, annotations: Sequence[Annotation], wanted: str) -> Annotation:
    if wanted in (str(number) for number in range(1, len(annotations) + 1)):
        return annotations[int(wanted) - 1]
    words = [] if wanted.isdecimal() else wanted.casefold().split()
    matches = [each for each in annotations if each.source.casefold() == wanted.casefold()] or [
        each for each in annotations if words and all(word in each.source.casefold() for word in words)
    ]
    if len(matches) == 1:
        return matches[0]
    numbered = "; ".join(
        f"{number} {each.source}".strip()
        for number, each in enumerate(annotations, 1)
        if not matches or any(each is match for match in matches)
    )
    count = f"{len(matches)} annotations match" if matches else "no annotation matches"
    raise AnnotationError(f"In {path}, {count} {wanted!r}; choose one of: {numbered}.")


def at_level(path: Path, annotation: Annotation, m: int | None) -> Annotation:
    if m is None:
        return annotation
    levels = annotation.hierarchy.levels if annotation.hierarchy else {}
    if m not in levels:
        held = f"its levels are {', '.join(map(str, sorted(levels)))}" if levels else "it is not a hierarchy"
        raise AnnotationError(f"The annotation in {path} has no level {m}: {held}.")
    return replace(annotation, segments=levels[m], edited=False)


def with_own_levels(annotation: Annotation) -> Annotation:
    """Edited sections are scored with their phrases, and not with the analysis that they came from."""
    if phrases := phrase_level(annotation.segments):
        return replace(annotation, hierarchy=Hierarchy({2: annotation.segments, 3: phrases}, 2))
    return replace(annotation, hierarchy=None) if annotation.edited else annotation


def format_by_ending(output: Path | None, source: Path) -> str:
    kind = format_for(output or "", source)
    warn(ending_warning(output, kind) if output else None)
    return kind.name


def warn_of_length(
    path: Path, annotation: Annotation, duration: float | None, known: str = "the song"
) -> None:
    warning = length_warning(path.name, annotation.segments, duration, known)
    if warning not in annotation.warnings:
        warn(warning)


def _is_part_of(first: Annotation, other: Annotation) -> bool:
    """Our own JAMS files hold the chosen level and its hierarchy, which leaves nothing to choose."""
    return first.hierarchy is not None and other.hierarchy is first.hierarchy
