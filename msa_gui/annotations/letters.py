"""The letters of section types: A to Z, then AA, AB and so on. In the third of several pieces, 3A."""

import re


def letter(index: int) -> str:
    prefix, last = divmod(index, 26)
    return (letter(prefix - 1) if prefix else "") + chr(ord("A") + last)


def without_piece(label: str) -> str:
    return re.sub("^[0-9]+(?=[A-Z]{1,2}$)", "", label)


def piece_prefix(label: str) -> str:
    return label.removesuffix(without_piece(label))


def letter_index(label: str) -> int | None:
    """The inverse of `letter`; None for any other label."""
    if not re.fullmatch("[A-Z]{1,2}", label):
        return None
    last = ord(label[-1]) - ord("A")
    return last if len(label) == 1 else (ord(label[0]) - ord("A") + 1) * 26 + last
