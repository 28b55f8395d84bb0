"""Hearing the arrangement, one of its seams, or a loop."""

from msa_gui.annotations.arrangement import Arrangement
from msa_gui.audio.splice import Splice
from msa_gui.ui.context import Context

_RUN_UP = 4.0  # seconds before a seam
_LOOP_PASSES = 3


class Audition:
    """It gives the transport the arrangement after each edit, so that Space plays what the lane shows."""

    def __init__(self, context: Context) -> None:
        self._document, self._seams, self._transport = (
            context.document,
            context.document.seams,
            context.transport,
        )
        self._loaded: Arrangement | None = None

    @property
    def is_playing(self) -> bool:
        return bool(self._transport.splice and self._transport.playing)

    def _load(self, arrangement: Arrangement, time: float, *, play: bool) -> None:
        splice, song = self._transport.splice, self._document.song
        if song:
            splice = splice if splice and arrangement == self._loaded else Splice(song, arrangement)
            self._loaded = arrangement
            self._transport.load_splice(splice, time, play=play)

    def play_from(self, time: float) -> None:
        self._load(self._seams.arrangement, time, play=True)

    def toggle(self) -> None:
        if self._transport.splice and (self._transport.playing or self._loaded == self._seams.arrangement):
            self._transport.toggle()
        else:
            self._seams.select()
            self.play_from(0)

    def play_seam(self, seam: int) -> None:
        """From a little before it. A loop goes round a few times."""
        loop = self._seams.loop
        self._seams.select(seam, loop)
        arrangement = Arrangement((loop,) * (1 + _LOOP_PASSES)) if loop else self._seams.arrangement
        self._load(arrangement, arrangement.offsets[seam + 1] - _RUN_UP, play=True)

    def follow_edit(self) -> None:
        """What is being played goes on at the same time in the new arrangement."""
        arrangement, time = self._seams.arrangement, self._transport.player.position
        goes_on = self.is_playing and time < arrangement.duration
        if goes_on or not self._transport.playing or self._transport.splice:
            self._load(arrangement, time if goes_on else 0, play=goes_on)
