"""The kinds of lane, and a selection in one."""

from dataclasses import dataclass
from enum import Enum, auto

from msa_gui.annotations.model import Segment, Segments


class NamedLane(Enum):
    """The lanes of which there is one each."""

    MINE = auto()
    PHRASES = auto()  # of the user's sections, end to end
    PIECES = auto()  # of a recording that holds several
    LEVEL = auto()  # the analysis, wherever the slider is
    REFERENCE = auto()  # whichever is chosen
    MATCHES = auto()
    PROPOSAL = auto()  # how the user's sections might go on
    PASSAGE = auto()


MINE, PHRASES, PIECES, LEVEL, REFERENCE, MATCHES, PROPOSAL, PASSAGE = NamedLane


@dataclass(frozen=True)
class LevelLane:
    """The analysis with m section types, wherever the slider is."""

    m: int


@dataclass(frozen=True)
class MethodLane:
    """A method's own sections in the piece that the matrices show, at level `m` or else the slider's."""

    method: str
    m: int | None = None


@dataclass(frozen=True)
class ReferenceLane:
    """One of the references, or its phrases end to end."""

    index: int
    phrases: bool = False


LAPLACIAN_LANE = MethodLane("laplacian")

Lane = NamedLane | LevelLane | MethodLane | ReferenceLane


@dataclass(frozen=True)
class Selection:
    """One of the `segments` that a lane held when it was chosen."""

    lane: Lane
    segments: Segments
    index: int

    @property
    def segment(self) -> Segment:
        return self.segments[self.index]

    @property
    def repeats(self) -> Segments:
        """Every section of the selected type, itself included."""
        return tuple(each for each in self.segments if each.label == self.segment.label)
