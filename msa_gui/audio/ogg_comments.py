"""Putting tags into an Ogg Vorbis file that libsndfile wrote, which itself knows only a few tags.

Only the page with the comments changes. Copying the packets with FFmpeg instead would alter the length of
a short or silent file, and so move a loop.
"""

import struct
import zlib
from collections.abc import Mapping
from typing import BinaryIO

_FIXED_BYTES = 26  # of a page's header, before the count of its segments
_MAX_PACKET_BYTES = 250 * 255  # of both packets, so that they fit one page
_NAMES = {"album_artist": "ALBUMARTIST", "track": "TRACKNUMBER", "disc": "DISCNUMBER"}  # from FFmpeg's
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def tagged_headers(file: BinaryIO, tags: Mapping[str, str]) -> bytes:
    """Read the two pages of headers, and return them with `tags`, less any that is too long to fit."""
    identification = b"".join(_read_page(file))
    header, lacing, body = _read_page(file)
    comments_end = next(255 * index + size for index, size in enumerate(lacing[1:]) if size < 255)
    vendor_end = 11 + struct.unpack_from("<I", body, 7)[0]
    setup, comments = body[comments_end:], []
    room = _MAX_PACKET_BYTES - len(setup) - vendor_end
    for key, value in tags.items():
        text = f"{_NAMES.get(key.lower(), key.upper())}={value}".encode()
        if len(text) + 4 <= room and key.isascii() and "=" not in key:
            comments.append(struct.pack("<I", len(text)) + text)
            room -= len(comments[-1])
    packets = [b"".join([body[:vendor_end], struct.pack("<I", len(comments)), *comments, b"\1"]), setup]
    sizes = b"".join(b"\xff" * (len(packet) // 255) + bytes([len(packet) % 255]) for packet in packets)
    page = bytearray(b"".join([header[:-4], bytes(4), bytes([len(sizes)]), sizes, *packets]))
    page[_FIXED_BYTES - 4 : _FIXED_BYTES] = _checksum(page)
    return identification + page


def _read_page(file: BinaryIO) -> tuple[bytes, bytes, bytes]:
    header, count = file.read(_FIXED_BYTES), file.read(1)
    sizes = file.read(count[0])
    return header, count + sizes, file.read(sum(sizes))


def _checksum(page: bytearray) -> bytes:
    """Ogg's CRC has zlib's polynomial, with the bits in the other order and no inversion."""
    crc = zlib.crc32(page.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return crc.to_bytes(4, "big").translate(_REVERSED_BITS)
