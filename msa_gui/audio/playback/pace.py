"""Playback speed and transposition."""

from dataclasses import dataclass, replace

MIN_PERCENT, MAX_PERCENT, SPEED_STEP = 50, 150, 5  # percent
MAX_SEMITONES = 12


def next_multiple(value: float, step: int) -> int:
    """Upwards, or downwards for a negative step, so that stepping from 97% does not pass over 100%."""
    return (int(value // step) + 1) * step


@dataclass(frozen=True)
class Pace:
    """Speed in percent and transposition in semitones, and how a loop speeds up."""

    percent: float = 100  # whole in the window
    semitones: int = 0
    rise: int = 0  # added to `percent` after each pass of a loop
    goal: int = MAX_PERCENT  # the `percent` at which it stops rising

    @property
    def speed(self) -> float:
        return self.percent / 100

    def sounds_like(self, other: "Pace") -> bool:
        return (self.percent, self.semitones) == (other.percent, other.semitones)

    def at(self, percent: float) -> "Pace":
        """At that speed. A slowed loop then speeds up as far as 100%, and any other to the maximum."""
        percent = min(max(percent, MIN_PERCENT), MAX_PERCENT)
        return replace(self, percent=percent, goal=100 if percent < 100 else MAX_PERCENT)

    def transposed(self, semitones: int) -> "Pace":
        return replace(self, semitones=min(max(semitones, -MAX_SEMITONES), MAX_SEMITONES))

    def rising_by(self, rise: int) -> "Pace":
        return replace(self if self.rise else self.at(self.percent), rise=rise)

    def after_loop(self) -> "Pace":
        return replace(self, percent=max(min(self.percent + self.rise, self.goal), self.percent))


NORMAL = Pace()
