"""Files with several annotations, where an unreadable one must not block the others."""

from collections.abc import Callable
from dataclasses import replace

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.phrases import all_phrases
from msa_gui.errors import AnnotationError


def try_reading(name: str, read: Callable[[], Annotation]) -> Annotation:
    """The annotation under that name; on error an empty one with a `flaw`, to keep the numbering."""
    try:
        return replace(read(), source=name)
    except AnnotationError as error:
        return Annotation((), 0.0, source=name, flaw=str(error))


def readable(annotations: list[Annotation]) -> list[Annotation]:
    """Those with no `flaw`. If there are none, raises the first one's as an AnnotationError."""
    if valid := [each for each in annotations if not each.flaw]:
        return valid
    raise AnnotationError(annotations[0].flaw)


def with_levels(found: list[Annotation]) -> list[Annotation]:
    """A file's annotations, then their hierarchies' other levels. A `source` says whose and which."""
    choices: list[Annotation] = []
    for each in found:
        if not (each.is_analysis and any(x.is_analysis and x.segments == each.segments for x in choices)):
            choices.append(replace(each, source=_description(each)))
    for each in found:
        levels = each.hierarchy.levels if each.hierarchy and not each.edited else {}
        for m, level in levels.items():
            if all(level != other.segments or other.edited for other in choices):
                which = f"m = {m}" if each.is_analysis else f"level {m - 1} of {len(levels)}"
                source = _joined(_analysis_name(each) if each.is_analysis else each.source, which)
                choices.append(replace(each, segments=level, source=source))
    return choices


def _description(annotation: Annotation) -> str:
    has_phrases = all_phrases(annotation.segments)
    if annotation.is_analysis:
        levels = annotation.hierarchy.levels if annotation.hierarchy else {}
        same = (f"m = {m}" for m, level in levels.items() if level == annotation.segments)
        return _joined(_analysis_name(annotation), next(same, ""))
    if annotation.edited:
        level = "sections with phrases" if has_phrases else "sections"
        return _joined(annotation.annotator or "Edited by hand", level, "blind" * annotation.blind)
    return _joined(annotation.source, "with phrases" if has_phrases and annotation.source else "")


def _analysis_name(annotation: Annotation) -> str:
    return _joined("The analysis", annotation.annotator)


def _joined(*words: str) -> str:
    return ", ".join(filter(None, words))
