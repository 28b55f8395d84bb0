"""Files with several annotations, where an unreadable one must not block the others."""

from collections.abc import Callable
from dataclasses import replace

from msa_gui.annotations.model import Annotation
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
