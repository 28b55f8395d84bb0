"""A file with several annotations, of which a flawed one must not block the others."""

from collections.abc import Callable
from dataclasses import replace

from msa_gui.annotations.model import Annotation
from msa_gui.errors import AnnotationError


def attempt(name: str, read: Callable[[], Annotation]) -> Annotation:
    """The annotation under that name, or an empty one with its flaw, so the rest keep their numbers."""
    try:
        return replace(read(), source=name)
    except AnnotationError as error:
        return Annotation((), 0.0, source=name, flaw=str(error))


def readable(annotations: list[Annotation]) -> list[Annotation]:
    """Raises the first flaw if there is nothing else."""
    if sound := [each for each in annotations if not each.flaw]:
        return sound
    raise AnnotationError(annotations[0].flaw)
