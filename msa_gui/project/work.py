"""Everything that the user made or brought in."""

from dataclasses import dataclass, replace

from msa_gui.annotations.model import Beats, Segments

BEAT_SETTINGS = ("tempo_factor", "metre", "downbeat_shift")


@dataclass(frozen=True)
class Work:
    annotation: Segments | None = None  # None until the first edit
    reference: Segments | None = None
    reference_title: str = ""
    given_beats: Beats | None = None
    tempo_factor: float = 1.0
    metre: int | None = None
    downbeat_shift: int = 0

    @property
    def edits(self) -> "Work":
        """What would be lost unless it is saved. A reference has a file of its own."""
        return replace(self, reference=None, reference_title="")
