"""Beats as rows of time and position in the bar."""

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.times import seconds_text
from msa_gui.errors import AnnotationError


def write(annotation: Annotation) -> bytes:
    beats = annotation.beats
    if beats is None or not beats.has_pulse or not len(beats.times):
        raise AnnotationError(f"There are no beats to write for {annotation.title or 'this song'}.")
    rows = zip(beats.times.tolist(), beats.positions.tolist(), strict=True)
    return "".join(f"{seconds_text(time)}\t{int(position)}\n" for time, position in rows).encode()
