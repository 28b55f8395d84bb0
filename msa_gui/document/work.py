"""Everything that the user made or brought in."""

from dataclasses import dataclass, field, replace

from msa_gui.annotations.arrangement import Arrangement, Wishes
from msa_gui.annotations.model import Beats, Segments

BEAT_SETTINGS = ("tempo_factor", "metre", "downbeat_shift")


@dataclass(frozen=True)
class Reference:
    """Somebody else's sections, with their phrases. The fields' names are keys of the project file."""

    segments: Segments
    title: str  # its file, and which of that file's annotations it is
    annotator: str = ""
    name: str = ""  # as the user typed it
    found: bool = False  # by the song's name, so that it follows its file; else it was imported

    @property
    def display_name(self) -> str:
        return self.name or self.annotator or self.title


@dataclass(frozen=True)
class Work:
    """All that is the user's own. Times are in seconds."""

    annotation: Segments | None = None  # None until the first edit
    references: tuple[Reference, ...] = ()
    chosen_reference: int = 0  # the index of the one that the analysis is scored against
    given_beats: Beats | None = None  # imported or corrected
    tempo_factor: float = 1.0
    metre: int | None = None
    downbeat_shift: int = 0
    bar_anchors: tuple[float, ...] = ()  # where `given_beats` were corrected; later corrections stop short
    pieces: Segments | None = None  # None until they are corrected; empty for "this is one piece"
    title: str | None = None  # this and the artist as typed for the chart; None follows the song's tags
    artist: str | None = None
    chords: Segments = ()  # this and the keys are corrections, which lie over what is found
    keys: Segments = ()
    arrangement: Arrangement | None = None
    wishes: Wishes = field(default_factory=Wishes)
    blind: bool = False  # the annotation was made from blank, with the analysis hidden throughout

    @property
    def reference(self) -> Segments | None:
        """The sections of the chosen reference."""
        return self.references[self.chosen_reference].segments if self.references else None

    @property
    def reference_title(self) -> str:
        return self.references[self.chosen_reference].title if self.references else ""

    @property
    def edits(self) -> "Work":
        """What the user made, and did not bring in from another file."""
        return replace(self, references=(), chosen_reference=0)

    @property
    def worth_saving(self) -> "Work":
        """The edits, and the references if there is more to them than importing one file again."""
        is_one_import = len(self.references) < 2 and not any(each.name for each in self.references)
        return self.edits if is_one_import else replace(self, chosen_reference=0)

    @property
    def has_beat_settings(self) -> bool:
        """Whether the tempo, metre or downbeat of the whole recording is overruled."""
        return self != self.with_beats(self.given_beats, self.bar_anchors)

    def with_beats(self, beats: Beats | None, anchors: tuple[float, ...] = ()) -> "Work":
        """None goes back to the beats that the app finds. Either way, earlier corrections are dropped."""
        return replace(
            self, given_beats=beats, bar_anchors=anchors, tempo_factor=1.0, metre=None, downbeat_shift=0
        )
