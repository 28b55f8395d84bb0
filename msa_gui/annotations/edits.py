"""Corrections to an annotation. Each returns new segments; one that cannot apply changes nothing."""

from dataclasses import replace

from msa_gui.annotations.letters import letter_index, piece_prefix, without_piece
from msa_gui.annotations.model import MIN_DURATION, Segment, Segments
from msa_gui.annotations.naming import name_sections
from msa_gui.annotations.overlap import free_letter, index_at, overlaps
from msa_gui.annotations.phrases import MIN_CUT_PHRASE, fit_phrases, joined_phrases, refit_phrases

_TOLERANCE = 1e-3  # seconds: edges this close are one boundary, as files round their times


def boundaries(segments: Segments) -> list[float]:
    return sorted({time for each in segments for time in (each.start, each.end)})


def touching(segments: Segments, time: float) -> tuple[int | None, int | None]:
    """The indices of the section that ends at `time` and of the one that starts there."""
    ending = next((i for i, each in enumerate(segments) if abs(each.end - time) < _TOLERANCE), None)
    starting = next((i for i, each in enumerate(segments) if abs(each.start - time) < _TOLERANCE), None)
    return ending, starting


def boundary_range(segments: Segments, time: float, duration: float) -> tuple[float, float]:
    """The earliest and latest time to which a boundary can move, keeping every section."""
    ending, starting = touching(segments, time)
    if ending is not None:
        low = segments[ending].start + MIN_DURATION
    else:
        low = max((each.end for each in segments if each.end < time), default=0.0)
    if starting is not None:
        high = segments[starting].end - MIN_DURATION
    else:
        high = min((each.start for each in segments if each.start > time), default=duration)
    return min(low, time), max(high, time)


def move_boundary(segments: Segments, old: float, new: float, duration: float) -> Segments:
    low, high = boundary_range(segments, old, duration)
    new = min(max(new, low), high)
    if new == old:
        return segments
    ending, starting = touching(segments, old)
    moved = list(segments)
    if ending is not None:
        moved[ending] = replace(moved[ending], end=new)
    if starting is not None:
        moved[starting] = replace(moved[starting], start=new)
    if ending is not None and starting is not None:  # a phrase that the boundary passes changes section
        growing, shrinking = (ending, starting) if new > old else (starting, ending)
        low, high = min(old, new) - _TOLERANCE, max(old, new) + _TOLERANCE
        if any(low <= each.start and each.end <= high for each in segments[shrinking].phrases):
            both = joined_phrases(segments[ending], segments[starting])
            moved[growing] = fit_phrases(moved[growing], both, shortest=MIN_CUT_PHRASE)
    return refit_phrases(tuple(moved))


def same_edge_of_repeats(segments: Segments, index: int, *, start: bool) -> list[float]:
    """The starts, or ends, of the other sections of this type, except the first start and last end."""
    label = segments[index].label
    repeats = [each for i, each in enumerate(segments) if each.label == label and i != index]
    times = [each.start if start else each.end for each in repeats]
    return [time for time in times if segments[0].start < time < segments[-1].end]


def split(segments: Segments, time: float) -> Segments:
    """Both halves keep the type and name; the note stays with the first."""
    index = index_at(segments, time)
    if index is None or min(time - segments[index].start, segments[index].end - time) < MIN_DURATION:
        return segments
    whole = segments[index]
    halves = (replace(whole, end=time), replace(whole, start=time, note=""))
    return (*segments[:index], *refit_phrases(halves), *segments[index + 1 :])


def merge(segments: Segments, index: int, other: int) -> Segments:
    """Merge a section with its neighbour, and any gap between them. Both notes are kept."""
    first, last = sorted((index, other))
    if last - first != 1 or first < 0 or last >= len(segments):
        return segments
    note = "\n".join(each.note for each in segments[first : last + 1] if each.note)
    merged = replace(segments[index], start=segments[first].start, end=segments[last].end, note=note)
    merged = fit_phrases(merged, joined_phrases(segments[first], segments[last]))
    return (*segments[:first], merged, *segments[last + 1 :])


def remove(segments: Segments, index: int) -> Segments:
    return (*segments[:index], *segments[index + 1 :])


def _with_type(segment: Segment, label: str, segments: Segments) -> Segment:
    """`segment` with the label, name, suggestion and colour of the type `label` in `segments`."""
    example = next((each for each in segments if each.label == label), Segment(0, 0, label))
    names = {each.name for each in segments if each.label == label}
    name = names.pop() if len(names) == 1 else ""
    return replace(segment, label=label, name=name, suggestion=example.suggestion, colour=example.colour)


def set_type(segments: Segments, index: int, label: str) -> Segments:
    """The section takes its new type's colour and name, whatever the names say of types.

    It keeps a name that was its alone, and any name if the type is new.
    """
    old = segments[index]
    if old.label == label:
        return segments
    new = _with_type(old, label, segments)
    others = remove(segments, index)
    is_new = all(each.label != label for each in others)
    if old.name and (is_new or all(each.name != old.name for each in others)):
        new = replace(new, name=old.name)
    return (*segments[:index], new, *segments[index + 1 :])


def rename(segments: Segments, index: int, name: str) -> Segments:
    """For pieces, which have no types. Sections are named by `name_sections`."""
    return tuple(replace(each, name=name) if i == index else each for i, each in enumerate(segments))


def rename_type(segments: Segments, label: str, name: str) -> Segments:
    return name_sections(segments, [i for i, each in enumerate(segments) if each.label == label], name)


def recolour(segments: Segments, label: str, colour: str) -> Segments:
    return tuple(replace(each, colour=colour) if each.label == label else each for each in segments)


def set_note(segments: Segments, index: int, note: str) -> Segments:
    return tuple(replace(each, note=note) if i == index else each for i, each in enumerate(segments))


def in_letter_order(segments: Segments) -> Segments:
    """Reletter the types from A in order of appearance, in each piece. Labels that are words stay."""
    labels: dict[str, str] = {}
    for label in dict.fromkeys(each.label for each in segments):
        if letter_index(without_piece(label.upper())) is not None:
            new = free_letter(labels.values(), piece_prefix(label))
            labels[label] = new.lower() if label.islower() else new
    return tuple(replace(each, label=labels.get(each.label, each.label)) for each in segments)


def accept_suggestions(segments: Segments) -> Segments:
    """As if each had been typed, so two types with one suggestion become one."""
    unnamed: dict[str, list[int]] = {}
    for index, each in enumerate(segments):
        if each.suggestion and not each.name:
            unnamed.setdefault(each.suggestion, []).append(index)
    for name, indices in unnamed.items():
        segments = name_sections(segments, indices, name)
    return segments


def _overlay(segments: Segments, new: Segment) -> Segments:
    """Insert `new`, trimming what it overlaps. It inherits the notes of the sections that it covers."""
    before, after, notes = [], [], [new.note]
    for each in segments:
        head = each.end <= new.start or new.start - each.start >= MIN_DURATION
        tail = each.start >= new.end or each.end - new.end >= MIN_DURATION
        if head:
            before.append(replace(each, end=min(each.end, new.start)))
        if tail:
            after.append(replace(each, start=max(each.start, new.end), note="" if head else each.note))
        if not head and each.start < new.start:  # too little is left to stand alone
            new = replace(new, start=each.start)
        if not tail and each.end > new.end:
            new = replace(new, end=each.end)
        if not head and not tail:
            notes.append(each.note)
    return refit_phrases((*before, replace(new, note="\n".join(dict.fromkeys(filter(None, notes)))), *after))


def add_sections(segments: Segments, spans: Segments) -> Segments:
    """Insert `spans` over the annotation, all as one new type."""
    label = free_letter(each.label for each in segments)
    for each in spans:
        if each.duration >= MIN_DURATION:
            segments = _overlay(segments, Segment(each.start, each.end, label))
    return segments


def continue_with(segments: Segments, rest: Segments) -> Segments:
    """`rest` replaces what it covers. If it begins with the remainder of a section, that stays whole."""
    was_cut = touching(segments, rest[0].start) == (None, None)
    for each in rest:
        segments = _overlay(segments, each)
    before, first = touching(segments, rest[0].start)
    if not was_cut or before is None or first is None or segments[before].label != rest[0].label:
        return segments
    is_repeat = abs(rest[0].duration / segments[before].duration - 1) < 1 / 8
    return segments if is_repeat else merge(segments, before, first)


def take_section(segments: Segments, lane: Segments, index: int) -> Segments:
    """Copy in the section at `index` of another lane.

    Its letter there may mean something else here, so it gets the type that covers most of its repeats.
    Without repeats, it gets the type that lies mostly within it. Failing that, it gets a new type.
    """
    taken = lane[index]
    repeats = [each for i, each in enumerate(lane) if each.label == taken.label and i != index]
    evidence = repeats or [taken]
    for (_, label), shared in overlaps(evidence, segments)[:1]:
        needed = sum(each.duration for each in evidence)
        if not repeats:
            needed = sum(each.duration for each in segments if each.label == label)
        if shared > needed / 2:
            return _overlay(segments, _with_type(taken, label, segments))
    label = taken.label
    if any(each.label.upper() == label.upper() for each in segments):
        label = free_letter(each.label for each in segments)
    clash = any(each.suggestion == taken.suggestion for each in segments)
    return _overlay(segments, replace(taken, label=label, suggestion="" if clash else taken.suggestion))


def editable(segments: Segments, duration: float) -> Segments:
    """Imported sections sorted and trimmed to the song, with no overlap and no empty section."""
    ordered = sorted((each for each in segments if each.duration > 0), key=lambda each: each.start)
    limits = [*(each.start for each in ordered[1:]), duration]
    trimmed = (
        replace(each, start=max(each.start, 0.0), end=min(each.end, limit, duration))
        for each, limit in zip(ordered, limits, strict=False)
    )
    return refit_phrases(tuple(each for each in trimmed if each.duration > 0))
