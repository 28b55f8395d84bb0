"""Splitting a file into the recordings in it: chained Ogg streams, joined WAVs, or one behind an ID3 tag."""

import os
from typing import BinaryIO

from msa_gui.audio.decode import headers, mp3
from msa_gui.concurrency import checkpoint

_OGG_FIRST_PAGE = b"OggS\0\2" + bytes(8)  # the flag of a stream's first page, at position 0
_SEARCH_BYTES = 1 << 22


class FileSlice:
    """A byte range that reads as a file. It has no name, so that FFmpeg probes the content."""

    def __init__(self, file: BinaryIO, start: int, end: int) -> None:
        self._file, self._start, self._size = file, start, end - start
        self._position = 0

    def read(self, count: int, /) -> bytes:
        data = self.peek(self._position, count)
        self._position += len(data)
        return data

    def peek(self, position: int, count: int) -> bytes:
        if position >= self._size:
            return b""
        self._file.seek(self._start + position)
        return self._file.read(min(count, self._size - position))

    def seek(self, offset: int, whence: int = os.SEEK_SET, /) -> int:
        position = offset + (0, self._position, self._size)[whence]
        if position < 0:  # FFmpeg tries offsets that a short file does not have
            return -1
        self._position = position
        return position

    def tell(self) -> int:
        return self._position


def split_concatenated(file: BinaryIO) -> list[FileSlice]:
    """At least one slice, in playing order."""
    size = file.seek(0, os.SEEK_END)
    start = mp3.end_of_tags(file)
    if not (start < size and headers.has_container_signature(FileSlice(file, start, size))):
        start = 0
    # The streams of one link, such as a film's picture and sound, begin on neighbouring pages.
    pages = ogg_first_pages(file, start)
    ends = {end for _, end in pages}
    starts = [start, *(page for page, _ in pages[1:] if page not in ends), *appended_wav_offsets(file, start)]
    return [FileSlice(file, *span) for span in zip(starts, [*starts[1:], size], strict=True)]


def appended_wav_offsets(file: BinaryIO, start: int = 0) -> list[int]:
    """The byte offset of each WAV that directly follows the stated end of another."""
    starts: list[int] = []
    while True:
        file.seek(start)
        head = file.read(12)
        if head[:4] != b"RIFF" or head[8:] != b"WAVE":
            return starts[1:]
        starts.append(start)
        start += 8 + int.from_bytes(head[4:8], "little")


def ogg_first_pages(file: BinaryIO, start: int = 0) -> list[tuple[int, int]]:
    """The byte range of each stream's first page. Serial numbers cannot tell joined files apart."""
    file.seek(start)
    if file.read(4) != b"OggS":
        return []
    pages = []
    for offset in range(start, file.seek(0, os.SEEK_END), _SEARCH_BYTES):
        checkpoint()
        file.seek(offset)
        data, at = file.read(_SEARCH_BYTES + 27 + 255), -1
        while 0 <= (at := data.find(_OGG_FIRST_PAGE, at + 1)) < min(_SEARCH_BYTES, len(data) - 27):
            lacing = data[at + 27 : at + 27 + data[at + 26]]
            pages.append((offset + at, offset + at + 27 + len(lacing) + sum(lacing)))
    return pages
