"""Counting an MP3's frames, since its length is otherwise a guess and its damage goes unreported."""

import os
from dataclasses import dataclass
from itertools import product
from typing import Protocol

_KILOBITS = {
    1152: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    576: (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}
_VERSIONS = {3: (1152, 1), 2: (576, 2), 0: (576, 4)}  # samples in a frame, and what divides the rate
_RATES = (44100, 48000, 32000)
_TAGS = (b"TAG", b"APETAGEX", b"LYRICS")
_LONGEST_TAG = 4096
_LARGEST_COUNTED = 48 << 20


class Bytes(Protocol):
    """A file, or a part of one."""

    def read(self, count: int, /) -> bytes: ...

    def seek(self, offset: int, whence: int = 0, /) -> int: ...


@dataclass(frozen=True)
class Mp3Layout:
    start: int  # of the first frame, after any ID3 tags
    stated_seconds: float | None  # from a Xing or VBRI header
    intact_seconds: float | None  # where the frames run unbroken to the end and agree with that header
    ends_mid_frame: bool


def _frame_kinds() -> dict[bytes, tuple[int, float]]:
    """The bytes and seconds in a layer III frame, by the first three bytes of its header."""
    kinds = {}
    for version, (samples, divisor) in _VERSIONS.items():
        # The flags are the checksum, padding and private bits.
        for bit_rate, index, flags in product(range(1, 15), range(3), range(8)):
            kilobits, rate = _KILOBITS[samples][bit_rate - 1], _RATES[index] // divisor
            header = bytes([0xFF, 0xE2 | version << 3 | flags >> 2, bit_rate << 4 | index << 2 | flags & 3])
            kinds[header] = (125 * samples * kilobits // rate + (flags >> 1 & 1), samples / rate)
    return kinds


def tag_size(head: bytes) -> int:
    """Of the ID3 tag that starts with these ten bytes; 0 if there is none."""
    if len(head) < 10 or not head.startswith(b"ID3"):
        return 0
    footer = 10 if head[3] == 4 and head[5] & 0x10 else 0
    return 10 + footer + sum(byte << shift for byte, shift in zip(head[6:], (21, 14, 7, 0), strict=True))


def end_of_tags(file: Bytes) -> int:
    start = file.seek(0)
    while size := tag_size(file.read(10)):
        start = file.seek(start + size)
    return start


def survey(file: Bytes) -> Mp3Layout | None:
    """None unless the file begins, after its tags, with a layer III frame."""
    start = file.seek(end_of_tags(file))
    head = file.read(64)
    if not head.startswith(b"\xff") or head[:3] not in (kinds := _frame_kinds()):
        return None
    frame_seconds = kinds[head[:3]][1]
    stated = _stated_frames(head)
    stated_seconds = stated * frame_seconds if stated else None
    if (size := file.seek(0, os.SEEK_END)) > _LARGEST_COUNTED:
        return Mp3Layout(start, stated_seconds, None, False)

    file.seek(start)
    data = file.read(size - start)
    offset = count = 0
    while (kind := kinds.get(data[offset : offset + 3])) and kind[1] == frame_seconds:
        offset += kind[0]
        count += 1
    rest = len(data) - offset
    unbroken = rest == 0 or (rest <= _LONGEST_TAG and data.startswith(_TAGS, offset))
    intact = unbroken and count > 2 and (not stated or abs(count - stated) <= 2)
    return Mp3Layout(start, stated_seconds, count * frame_seconds if intact else None, rest < 0)


def _stated_frames(frame: bytes) -> int:
    for mark, distance in ((b"Xing", 8), (b"Info", 8), (b"VBRI", 14)):
        at = frame.find(mark, 4, 42)
        if at >= 0 and len(frame) == 64 and (mark == b"VBRI" or frame[at + 7] & 1):
            return int.from_bytes(frame[at + distance : at + distance + 4], "big")
    return 0
