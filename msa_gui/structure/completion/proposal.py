"""From the user's sections to the columns of the search, and from its choices back to sections."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np

from msa_gui.annotations.letters import piece_prefix
from msa_gui.annotations.model import MIN_DURATION, SILENCE, Hierarchy, Segment, Segments
from msa_gui.annotations.naming import name_key, without_number
from msa_gui.annotations.overlap import free_letter, overlapping, overlaps
from msa_gui.annotations.phrases import fit_phrases
from msa_gui.structure.completion.search import Choice, Example, SectionSearch, repeat_similarity
from msa_gui.structure.fused.grid import MIN_SECONDS

_WHOLE = 1 / 8  # a whole repeat's length is within this share of the original's
_MAX_PROBABILITY = 1 - 1e-6  # keeps logits finite


def propose_rest(
    hierarchy: Hierarchy,
    similarities: tuple[Mapping[str, np.ndarray], np.ndarray],
    affinity: tuple[np.ndarray, np.ndarray],
    odds: tuple[np.ndarray, np.ndarray],
    *,
    given: Segments,
) -> Segments:
    """Sections without a gap from the end of `given` to the end of a piece; none if nothing is left.

    The other arguments are the default method's results for that piece, the last three with their edges.
    """
    unaided, (matrices, edges) = hierarchy.levels[hierarchy.suggested], similarities
    start, end = max(given[-1].end if given else 0.0, unaided[0].start), unaided[-1].end
    music = [each for each in unaided if each.label != SILENCE]
    own = [each for each in given if each.label != SILENCE and edges[0] < (each.start + each.end) / 2 < end]
    new_types = _NewTypes(unaided, given, piece_prefix(own[-1].label) if own else "")
    rest = overlapping(unaided, start, end)
    if not (own and matrices and len(music) > 1):  # nothing to go by, or no form to find
        return _filled([each if each.label == SILENCE else new_types.at(each) for each in rest], start, end)

    probabilities = np.clip(odds[0][:, 0], 1 - _MAX_PROBABILITY, _MAX_PROBABILITY)
    logits = np.log(probabilities / (1 - probabilities))
    ends = [_nearest(edges, time) for each in _passages(unaided) for time in (each.start, each.end)]
    lines = np.union1d(np.flatnonzero(~np.isnan(logits)), ends)
    examples = [_example(each, lines, logits, edges) for each in own]
    search = SectionSearch(examples, repeat_similarity(matrices), affinity[0], logits, edges)
    proposed: list[Segment] = []
    for passage in _passages(rest):
        if passage.label == SILENCE:
            proposed.append(passage)
            continue
        inside = lines[lines <= _nearest(edges, passage.end)]
        inside = inside[_nearest(edges[inside[:-1]], max(passage.start, start)) :]
        choices = search.sections(inside, may_continue=not proposed and own[-1] is given[-1])
        if choices[0].continues and len(choices) > 1 and edges[choices[0].stop] - start < MIN_SECONDS:
            del choices[0]  # too little to overrule the user's boundary for
        first, *others = (_section(each, edges, new_types) for each in choices)
        proposed += [replace(first, start=passage.start), *others]
    return _filled(proposed, start, end)


class _NewTypes:
    """Gives new material an unused label for each type that the default method found in it."""

    def __init__(self, unaided: Segments, given: Segments, prefix: str) -> None:
        self._unaided, self._prefix = unaided, prefix
        self._taken = {text for each in given for text in (each.label, each.name)}
        self._names = {name_key(each.name or each.suggestion) for each in given}
        self._labels: dict[str, str] = {}

    def at(self, span: Segment) -> Segment:
        (_, found), _ = overlaps([span], self._unaided)[0]
        if found not in self._labels:
            self._labels[found] = free_letter([*self._taken, *self._labels.values()], self._prefix)
        suggestion = next(each.suggestion for each in self._unaided if each.label == found)
        is_taken = name_key(suggestion) in self._names  # accepting it would give two types one name
        return Segment(span.start, span.end, self._labels[found], "" if is_taken else suggestion)


def _passages(sections: Segments) -> Iterator[Segment]:
    """The silences, and between them each run of music as its first section, lengthened."""
    for _, run in groupby(sections, lambda each: each.label == SILENCE):
        both = list(run)
        yield replace(both[0], end=both[-1].end)


def _nearest(times: np.ndarray, time: float) -> int:
    return int(np.abs(times - time).argmin())


def _example(section: Segment, lines: np.ndarray, logits: np.ndarray, edges: np.ndarray) -> Example:
    at = _nearest(edges[lines[:-1]], section.start)
    first, stop = int(lines[at]), int(lines[_nearest(edges[lines], section.end)])
    offset, logit = _nearest(edges, section.start) - first, float(logits[first])
    if np.isnan(logit):  # it opens the music, and its repeats line up with its first full bar
        has_pickup = lines[at + 1] < stop and lines[at + 1] - first < np.median(np.diff(lines))
        first, offset = int(lines[at + has_pickup]), 0
    return Example(section, first, max(stop - first, 1), offset, logit)


def _section(choice: Choice, edges: np.ndarray, new_types: _NewTypes) -> Segment:
    start, end, example = float(edges[choice.first]), float(edges[choice.stop]), choice.example
    if example is None:
        return new_types.at(Segment(start, end, ""))
    model, columns = example.section, np.arange(len(edges))
    if choice.continues:
        return replace(model, start=start, end=end, note="", phrases=())

    def moved(time: float) -> float:
        return float(
            np.interp(np.interp(time, edges, columns) + choice.first - example.first, columns, edges)
        )

    is_whole = abs(choice.stop - choice.first - example.length) <= _WHOLE * example.length
    phrases = (replace(each, start=moved(each.start), end=moved(each.end), note="") for each in model.phrases)
    return replace(
        model,
        start=float(edges[np.clip(choice.first + example.offset, 0, choice.stop - 1)]),
        end=end,
        name=without_number(model.name),
        note="",
        phrases=tuple(phrases) if is_whole else (),
    )


def _filled(sections: list[Segment], start: float, end: float) -> Segments:
    """From `start` to `end`, each lasting until the next begins. One with no room is left out."""
    filled: list[Segment] = []
    for index, each in reversed(list(enumerate(sections))):
        begins = max(each.start, start) if index else start
        if end - begins >= MIN_DURATION:
            filled.append(replace(each, start=begins, end=end))
            end = begins
    if filled:
        filled[-1] = replace(filled[-1], start=start)
    return tuple(fit_phrases(each, each.phrases) for each in reversed(filled))
