"""Times, lengths and names as the window writes them."""

import html

from msa_gui.annotations.bars import bar_range
from msa_gui.annotations.model import Beats, Segment
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import length_text
from msa_gui.document.lane import MINE, Lane

APP_NAME = "Music Structure Explorer"
SHORT_NAMES = {"Instrumental": "Inst", "Pre-chorus": "Pre"}  # "In…" could be an intro


def as_html(text: str) -> str:
    """For tooltips, which would otherwise take a user's text for markup."""
    return f"<span style='white-space: pre-wrap'>{html.escape(text)}</span>"


def main_lane_title(lane: Lane) -> str:
    return f"<b>{'My sections' if lane == MINE else 'Sections'}</b>"


def section_tooltip(section: Segment, beats: Beats | None) -> str:
    name = section.name or (section.suggestion and f"{section.suggestion} (suggested)")
    heading = as_html("  ".join(filter(None, (section.label, name))))
    span = f"{clock_text(section.start, 1)} to {clock_text(section.end, 1)}, {length_text(section, beats)}"
    if numbers := bar_range(beats, section.start, section.end):
        span += f" ({' to '.join(dict.fromkeys(map(str, numbers)))})"
    note = f"<br>{as_html(section.note)}" if section.note else ""
    return f"<b>{heading}</b><br><nobr>{span}</nobr>{note}"


def menu_text(text: str) -> str:
    """For menus and buttons, where & would mark a shortcut key."""
    short = one_line(text)
    return (short if len(short) <= 70 else f"{short[:45]}…{short[-24:]}").replace("&", "&&")
