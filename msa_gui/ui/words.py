"""Times, lengths and names as the window writes them."""

import html

from msa_gui.annotations.model import Beats, Segment
from msa_gui.annotations.text.times import clock_text

APP_NAME = "Music Structure Explorer"


clock = clock_text


def plural(count: float, noun: str) -> str:
    return f"{count:g} {noun}{'' if count == 1 else 's'}"


def length_text(section: Segment, beats: Beats | None) -> str:
    """In bars, to the nearest quarter or, in triple time, third, where there are bars."""
    bars = beats.bars_between(section.start, section.end) if beats else None
    if bars is None or bars < 0.5:
        return f"{section.duration:.1f} s"
    fractions = ("", "⅓", "⅔") if beats and beats.metre in (3, 6, 9) else ("", "¼", "½", "¾")
    count = round(bars * len(fractions))
    whole, part = divmod(count, len(fractions))
    return f"{whole or ''}{fractions[part]} bar{'s' if count > len(fractions) else ''}"


def one_line(text: str) -> str:
    return " ".join(text.split())


def display_name(section: Segment) -> str:
    return one_line(section.name or section.suggestion or section.label)


def as_html(text: str) -> str:
    """For tooltips, which would otherwise take a user's text for markup."""
    return f"<span style='white-space: pre-wrap'>{html.escape(text)}</span>"


def section_tooltip(section: Segment, beats: Beats | None) -> str:
    words = section.name or (section.suggestion and f"{section.suggestion} (suggested)")
    heading = as_html("  ".join(filter(None, (section.label, words))))
    span = f"{clock(section.start, 1)} to {clock(section.end, 1)}, {length_text(section, beats)}"
    note = f"<br>{as_html(section.note)}" if section.note else ""
    return f"<b>{heading}</b><br><nobr>{span}</nobr>{note}"


def menu_text(text: str) -> str:
    """For menus and buttons, where & would mark a shortcut key."""
    short = one_line(text)
    return (short if len(short) <= 70 else f"{short[:45]}…{short[-24:]}").replace("&", "&&")
