"""Scanning an MP3's frames, since decoders only estimate its length and do not report damage."""

import os
from dataclasses import dataclass
from itertools import product
from typing import Protocol

_KILOBITS = {
    1152: (32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320),
    576: (8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160),
}
_VERSIONS = {3: (1152, 1), 2: (576, 2), 0: (576, 4)}  # samples in a frame, and the rate's divisor
_RATES = (44100, 48000, 32000)
_TAGS = (b"TAG", b"APETAGEX", b"LYRICS")
_MAX_TAG_BYTES = 4096
_MAX_SCANNED_BYTES = 48 << 20


class SeekableBytes(Protocol):
    """A file, or a part of one."""

    def read(self, count: int, /) -> bytes: ...

    def seek(self, offset: int, whence: int = 0, /) -> int: ...


@dataclass(frozen=True)
class Mp3Layout:
    """What a scan of the frame headers finds."""

    start: int  # of the first frame, after any ID3 tags
    stated_seconds: float | None  # from a Xing or VBRI header
    intact_seconds: float | None  # None unless the frames run unbroken to the end and agree with that header
    ends_mid_frame: bool


def _frame_sizes() -> dict[bytes, tuple[int, float]]:
    """The bytes and seconds in a layer III frame, by the first three bytes of its header."""
    sizes = {}
    for version, (samples, divisor) in _VERSIONS.items():
        # The flags are the checksum, padding and private bits.
        for bit_rate, index, flags in product(range(1, 15), range(3), range(8)):
            kilobits, rate = _KILOBITS[samples][bit_rate - 1], _RATES[index] // divisor
            header = bytes([0xFF, 0xE2 | version << 3 | flags >> 2, bit_rate << 4 | index << 2 | flags & 3])
            sizes[header] = (125 * samples * kilobits // rate + (flags >> 1 & 1), samples / rate)
    return sizes


def tag_size(head: bytes) -> int:
    """In bytes, of the ID3v2 tag that starts with these ten bytes; 0 if there is none."""
    if len(head) < 10 or not head.startswith(b"ID3"):
        return 0
    footer = 10 if head[3] == 4 and head[5] & 0x10 else 0
    return 10 + footer + sum(byte << shift for byte, shift in zip(head[6:], (21, 14, 7, 0), strict=True))


def end_of_tags(file: SeekableBytes) -> int:
    start = file.seek(0)
    while size := tag_size(file.read(10)):
        start = file.seek(start + size)
    return start


def scan_frames(file: SeekableBytes) -> Mp3Layout | None:
    """None unless the file begins, after its tags, with a layer III frame."""
    start = file.seek(end_of_tags(file))
    head = file.read(64)
    if not head.startswith(b"\xff") or head[:3] not in (sizes := _frame_sizes()):
        return None
    frame_seconds = sizes[head[:3]][1]
    stated = _stated_frames(head)
    stated_seconds = stated * frame_seconds if stated else None
    if (size := file.seek(0, os.SEEK_END)) > _MAX_SCANNED_BYTES:
        return Mp3Layout(start, stated_seconds, None, False)

    file.seek(start)
    data = file.read(size - start)
    offset = count = 0
    while (frame := sizes.get(data[offset : offset + 3])) and frame[1] == frame_seconds:
        offset += frame[0]
        count += 1
    rest = len(data) - offset
    unbroken = rest == 0 or (rest <= _MAX_TAG_BYTES and data.startswith(_TAGS, offset))
    intact = unbroken and count > 2 and (not stated or abs(count - stated) <= 2)
    return Mp3Layout(start, stated_seconds, count * frame_seconds if intact else None, rest < 0)


def _stated_frames(frame: bytes) -> int:
    for mark, distance in ((b"Xing", 8), (b"Info", 8), (b"VBRI", 14)):
        at = frame.find(mark, 4, 42)
        if at >= 0 and len(frame) == 64 and (mark == b"VBRI" or frame[at + 7] & 1):
            return int.from_bytes(frame[at + distance : at + distance + 4], "big")
    return 0
