"""How fast and how high a song is played."""

from dataclasses import dataclass, replace

SLOWEST, FASTEST, SPEED_STEP = 50, 150, 5  # percent
MOST_SEMITONES = 12


def next_multiple(value: int, step: int) -> int:
    """Upwards, or downwards for a negative step, so that stepping from 97% does not pass over 100%."""
    return (value // step + 1) * step


@dataclass(frozen=True)
class Pace:
    percent: int = 100
    semitones: int = 0
    rise: int = 0  # added to `percent` after each pass of a loop
    goal: int = FASTEST  # where that ends

    @property
    def speed(self) -> float:
        return self.percent / 100

    def sounds_like(self, other: "Pace") -> bool:
        return (self.percent, self.semitones) == (other.percent, other.semitones)

    def at(self, percent: int) -> "Pace":
        """A slowed loop works its way up to the song's own speed, and any other as far as it can go."""
        percent = min(max(percent, SLOWEST), FASTEST)
        return replace(self, percent=percent, goal=100 if percent < 100 else FASTEST)

    def transposed(self, semitones: int) -> "Pace":
        return replace(self, semitones=min(max(semitones, -MOST_SEMITONES), MOST_SEMITONES))

    def rising_by(self, rise: int) -> "Pace":
        return replace(self if self.rise else self.at(self.percent), rise=rise)

    def after_a_pass(self) -> "Pace":
        return replace(self, percent=max(min(self.percent + self.rise, self.goal), self.percent))
