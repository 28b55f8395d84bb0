"""Section names, lengths and counts as display text."""

from msa_gui.annotations.bars import bars_between, bars_text
from msa_gui.annotations.model import Beats, Segment


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def length_text(section: Segment, beats: Beats | None) -> str:
    bars = bars_between(beats, section.start, section.end)
    return bars_text(bars) if bars else f"{section.duration:.1f} s"


def display_name(section: Segment) -> str:
    """The user's name, else the suggested one, else the label, with runs of white space collapsed."""
    return " ".join((section.name or section.suggestion or section.label).split())


def ordinal(number: int) -> str:
    endings = {} if 10 < number % 100 < 14 else {1: "st", 2: "nd", 3: "rd"}
    return f"{number}{endings.get(number % 10, 'th')}"
