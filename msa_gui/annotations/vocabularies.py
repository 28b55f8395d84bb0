"""Lists of names for annotating in one pass, and the key that stands for each name."""

import re
from collections.abc import Iterable
from string import ascii_uppercase, digits

from msa_gui.annotations.naming import name_key

POP = (
    "Intro",
    "Verse",
    "Pre-chorus",
    "Chorus",
    "Bridge",
    "Solo",
    "Instrumental",
    "Break",
    "Outro",
    "Silence",
)
LETTERS = (*ascii_uppercase[:12], "Silence")
# The commonest functions of Smith et al. (2011), spelt as in SALAMI's files.
SALAMI = (
    "Intro", "Verse", "Pre-Chorus", "Chorus", "Bridge", "Solo", "Instrumental", "Interlude", "Transition",
    "Main_Theme", "Theme", "Pre-Verse", "Coda", "Outro", "Fade-out", "Silence",
)  # fmt: skip
VOCABULARIES = {"Pop": POP, "Letters": LETTERS, "SALAMI": SALAMI}
MOST_NAMES = len(ascii_uppercase + digits)


def parse_names(text: str) -> tuple[str, ...]:
    """One to a line or between commas. Of names that would be one type, the first is kept."""
    names: dict[str, str] = {}
    for each in filter(None, (" ".join(part.split()) for part in re.split("[,;\n]", text))):
        names.setdefault(name_key(each), each)
    return tuple(names.values())


def keys_for(names: Iterable[str]) -> dict[str, str]:
    """The name under each lower-case key: its initial if no earlier name has that, else a free letter of it.

    Names are in their own order. Those beyond MOST_NAMES may get no key, and are then left out.
    """
    names, keys = tuple(names), dict[str, str]()
    for length in (1, None):
        for name in names:
            own = [each for each in name.lower() if each.isalnum() and len(each.upper()) == 1][:length]
            options = own if length else [*own, *digits[1:], "0", *ascii_uppercase.lower()]
            if name not in keys and (free := [each for each in options if each not in keys.values()]):
                keys[name] = free[0]
    return {keys[name]: name for name in names if name in keys}
