"""Counting an MP3's frames, since its length is otherwise a guess and its damage goes unreported."""

import os
from dataclasses import dataclass
from typing import BinaryIO

_KILOBITS = {
    1152: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    576: (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}
_VERSIONS = {3: (1152, 1), 2: (576, 2), 0: (576, 4)}  # samples in a frame, and what divides the rate
_RATES = (44100, 48000, 32000)
_TAGS = (b"TAG", b"APETAGEX", b"LYRICS")
_LONGEST_TAG = 4096
_LARGEST_COUNTED = 48 << 20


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
        for speed, kilobits in enumerate(_KILOBITS[samples], 1):
            for index, full_rate in enumerate(_RATES):
                rate = full_rate // divisor
                for flags in range(8):  # checksum, padding and private bits
                    header = bytes(
                        [0xFF, 0xE2 | version << 3 | flags >> 2, speed << 4 | index << 2 | flags & 3]
                    )
                    kinds[header] = (125 * samples * kilobits // rate + (flags >> 1 & 1), samples / rate)
    return kinds


def survey(file: BinaryIO) -> Mp3Layout | None:
    """None unless the file begins, after its tags, with a layer III frame."""
    start = file.seek(0)
    while len(head := file.read(64)) == 64 and head.startswith(b"ID3"):
        size = sum(byte << shift for byte, shift in zip(head[6:10], (21, 14, 7, 0), strict=True))
        start = file.seek(start + 10 + size)
    if not head.startswith(b"\xff") or head[:3] not in (kinds := _frame_kinds()):
        return None
    frame_seconds = kinds[head[:3]][1]
    stated = _stated_frames(head)
    stated_seconds = stated * frame_seconds if stated else None
    if os.fstat(file.fileno()).st_size > _LARGEST_COUNTED:
        return Mp3Layout(start, stated_seconds, None, False)

    file.seek(start)
    data = file.read()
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
