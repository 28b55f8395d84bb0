"""What the list shows of a song, which is also what Export all writes for it."""

from dataclasses import dataclass
from pathlib import Path

from msa_gui.annotations.model import Segments
from msa_gui.document.document import Document
from msa_gui.document.opening import open_with_saved_work
from msa_gui.document.work import Work
from msa_gui.library.batch import failure_text
from msa_gui.pipeline.parameters import Parameters


@dataclass(frozen=True)
class Summary:
    """Small, since there is one for every song of the folder."""

    sections: Segments = ()
    duration: float = 0.0
    tempo: float | None = None
    corrected: bool = False
    pieces: int = 0  # of a recording that holds several, which has no one tempo
    annotated: bool = False  # the sections are the user's
    failure: str = ""


def summary_of(document: Document) -> Summary:
    tempo, corrected = document.beats.tempo if document.beats else None, document.work.edits != Work()
    annotated = document.work.annotation is not None
    return Summary(document.sections, document.duration, tempo, corrected, len(document.pieces), annotated)


def summarise(song: Path, parameters: Parameters) -> Summary:
    try:
        return summary_of(open_with_saved_work(song, parameters))
    except Exception as error:  # one odd song must not stop the list
        return Summary(failure=failure_text(song, error))
