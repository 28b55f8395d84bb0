"""What a file says of its own tracks: a CUE sheet in a tag, FLAC's CUESHEET block, or chapters."""

import contextlib
import os
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from msa_gui.audio.decode import mp3
from msa_gui.audio.decode.concatenated import FileSlice
from msa_gui.audio.decode.decoder import DecodeError

_STREAMINFO, _VORBIS_COMMENT, _CUESHEET = 0, 4, 5  # FLAC's block types (RFC 9639)
_TAG_BYTES = 1 << 16  # at each end of a file, where its tags are

Starts = tuple[tuple[float, str], ...]  # each in seconds, with its title


@dataclass
class EmbeddedTracks:
    """Each part is empty where the file lacks it."""

    sheet: bytes = b""
    block: Starts = ()
    chapters: Starts = ()


def embedded_tracks(path: Path, *, chapters: bool) -> EmbeddedTracks:
    """Without `chapters`, FFmpeg is loaded only for a file that shows signs of a sheet."""
    found = EmbeddedTracks()
    with contextlib.suppress(OSError, DecodeError, struct.error):
        if path.is_file():
            with path.open("rb") as file:
                file.seek(mp3.end_of_tags(file))
                if file.read(4) == b"fLaC":
                    _read_flac(file, found)
                if not (found.sheet or found.block) and (chapters or _mentions_sheet(file)):
                    _read_container(file, found)
    return found


def _mentions_sheet(file: BinaryIO) -> bool:
    file.seek(0)
    head = file.read(_TAG_BYTES)
    file.seek(max(file.seek(0, os.SEEK_END) - _TAG_BYTES, 0))
    return b"cuesheet" in (head + file.read()).replace(b"\0", b"").lower()  # also in UTF-16


def _read_container(file: BinaryIO, found: EmbeddedTracks) -> None:
    from msa_gui.audio.decode.track import open_container  # which loads FFmpeg

    with open_container(FileSlice(file, 0, file.seek(0, os.SEEK_END))) as container:
        tags = list(container.metadata.items())
        tags += [each for stream in container.streams.audio for each in stream.metadata.items()]
        text = next((value for key, value in tags if key.lower() == "cuesheet"), "")
        found.sheet = text.encode(errors="surrogateescape")
        found.chapters = tuple(
            (float(each["start"] * each["time_base"]), each["metadata"].get("title", ""))
            for each in getattr(container, "chapters", list)()  # early releases of PyAV lack them
            if each["time_base"]
        )


def _read_flac(file: BinaryIO, found: EmbeddedTracks) -> None:
    """By hand, since FFmpeg starts a track at its pregap, and gives its ISRC as the title."""
    rate, is_last = 0, False
    while not is_last:
        [header] = struct.unpack(">I", file.read(4))
        is_last, kind, size = bool(header >> 31), header >> 24 & 127, header & 0xFFFFFF
        if kind == _STREAMINFO and not rate:
            rate = int.from_bytes(file.read(size)[10:13]) >> 4
        elif kind == _VORBIS_COMMENT:
            found.sheet = _sheet_comment(file.read(size))
        elif kind == _CUESHEET and rate:
            found.block = tuple((sample / rate, "") for sample in _track_offsets(file.read(size)))
        elif kind == _STREAMINFO:  # zeros, of a damaged file
            return
        else:
            file.seek(size, os.SEEK_CUR)


def _sheet_comment(block: bytes) -> bytes:
    at = 8 + struct.unpack_from("<I", block)[0]  # after the vendor and the count
    while at + 4 <= len(block):
        [size] = struct.unpack_from("<I", block, at)
        key, _, value = block[at + 4 : at + 4 + size].partition(b"=")
        if key.lower() == b"cuesheet":
            return value
        at += 4 + size
    return b""


def _track_offsets(block: bytes) -> list[int]:
    """The sample of index 1 of each audio track."""
    offsets, at = [], 396
    for _ in range(struct.unpack_from("B", block, at - 1)[0]):
        offset, flags, count = struct.unpack_from(">Q13xB13xB", block, at)
        indices = [struct.unpack_from(">QB", block, at + 36 + 12 * each) for each in range(count)]
        offsets += [offset + more for more, number in indices if number == 1 and not flags & 128]
        at += 36 + 12 * count
    return offsets
