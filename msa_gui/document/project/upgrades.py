"""Bringing the documents of earlier releases up to the present format, one version at a time.

What a released version wrote must open in every later one. To change the format, add a step here, and a
sample beside the others in the tests.
"""

from typing import Any

Document = dict[str, Any]


def _from_1(document: Document) -> Document:
    """Format 2 adds phrases, pieces and mended bars, and always names its clock."""
    return {"clock": "decoded", **document, "pieces": None, "bar_anchors": []}


_STEPS = (_from_1,)
VERSION = len(_STEPS) + 1


def upgraded(document: Document, version: int) -> Document:
    for step in _STEPS[version - 1 :]:
        document = step(document)
    return document
