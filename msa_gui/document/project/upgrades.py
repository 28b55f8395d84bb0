"""Bringing the files of earlier releases up to the present format, one version at a time.

What a released version wrote must open in every later one. To change the format, add a step here, and a
sample beside the others in the tests.
"""

from typing import Any

JsonObject = dict[str, Any]


def _from_1(content: JsonObject) -> JsonObject:
    """Format 2 adds phrases, pieces and mended bars, and always names its clock."""
    return {"clock": "decoded", **content, "pieces": None, "bar_anchors": []}


def _from_2(content: JsonObject) -> JsonObject:
    """Format 3 adds a title and artist, blind annotation, more references, chords and an arrangement."""
    # Its one reference gave way to a file of the same title, as a found one does.
    reference = {"segments": content["reference"], "title": content["reference_title"], "found": True}
    references = [reference | {"annotator": "", "name": ""}] if content["reference"] else []
    added = {"title": None, "artist": None, "blind": False, "chosen_reference": 0}
    return {**content, **added, "references": references, "chords": [], "keys": []}


_STEPS = (_from_1, _from_2)
VERSION = len(_STEPS) + 1


def upgraded(content: JsonObject, version: int) -> JsonObject:
    for step in _STEPS[version - 1 :]:
        content = step(content)
    return content
