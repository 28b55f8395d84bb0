"""Tab-separated start, end and label: MIREX lab, and Audacity's label track, whose labels may be empty."""

from functools import partial

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import UNLABELLED, tab_cell
from msa_gui.annotations.text.times import seconds_text


def write(annotation: Annotation, empty_label: str = UNLABELLED) -> bytes:
    return "".join(
        f"{seconds_text(each.start)}\t{seconds_text(each.end)}\t{tab_cell(each.text) or empty_label}\n"
        for each in annotation.segments
    ).encode()


write_audacity = partial(write, empty_label="")
