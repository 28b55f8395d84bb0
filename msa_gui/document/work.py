"""Everything that the user made or brought in."""

from dataclasses import dataclass, replace

from msa_gui.annotations.model import Beats, Segments

BEAT_SETTINGS = ("tempo_factor", "metre", "downbeat_shift")


@dataclass(frozen=True)
class Work:
    """All that is the user's own. Times are in seconds."""

    annotation: Segments | None = None  # None until the first edit
    reference: Segments | None = None
    reference_title: str = ""
    given_beats: Beats | None = None  # imported or corrected
    tempo_factor: float = 1.0
    metre: int | None = None
    downbeat_shift: int = 0
    bar_anchors: tuple[float, ...] = ()  # where `given_beats` were corrected; later corrections stop short
    pieces: Segments | None = None  # None until they are corrected; empty for "this is one piece"
    title: str | None = None  # this and the artist as typed for the chart; None follows the song's tags
    artist: str | None = None
    blind: bool = False  # the annotation was begun blank with the analysis hidden, and it has stayed hidden
    marked_until: float | None = None  # how far an annotation in one pass has got

    @property
    def edits(self) -> "Work":
        """What would be lost unless it is saved. A reference has a file of its own."""
        return replace(self, reference=None, reference_title="")

    @property
    def has_beat_settings(self) -> bool:
        """Whether the tempo, metre or downbeat of the whole recording is overruled."""
        return self != self.with_beats(self.given_beats, self.bar_anchors)

    def with_beats(self, beats: Beats | None, anchors: tuple[float, ...] = ()) -> "Work":
        """None goes back to the beats that the app finds. Either way, earlier corrections are dropped."""
        return replace(
            self, given_beats=beats, bar_anchors=anchors, tempo_factor=1.0, metre=None, downbeat_shift=0
        )
