"""Checks on a file's raw bytes for what the decoders do not report, chiefly truncation."""

import os
import re
import struct

from msa_gui.audio.decode import mp3
from msa_gui.audio.decode.mp3 import SeekableBytes

_ASF = bytes.fromhex("3026b2758e66cf11a6d900aa0062ce6c")
_ASF_FILE_PROPERTIES = bytes.fromhex("a1dcab8c47a9cf118ee400c00c205365")
_ADTS_SYNC = re.compile(rb"\xff[\xf0\xf1\xf8\xf9]")
_LONG_TAIL = 1 << 16  # bytes: more than any padding
_MAX_OGG_PAGE = 65307
_CONTAINER = re.compile(
    rb"(RIFF|RF64|BW64).{4}(WAVE|AVI )|FORM.{4}AIF[FC]|OggS|fLaC|caff|wvpk|MAC |TTA1|DSD |FRM8|\.snd|riff\x2e"
    rb"|\x1a\x45\xdf\xa3|\x30\x26\xb2\x75|.{4}ftyp(M4[ABV] |mp4|iso|qt  |dash|3g)",
    re.DOTALL,
)
_MPEG_IN_WAV = (b"\x50\0", b"\x55\0")
_PLAYLIST_SIGNATURES = (b"#extm3u", b"[playlist]", b"ffconcat", b"<asx", b"http://", b"https://")


def _read(file: SeekableBytes, offset: int, count: int) -> bytes:
    file.seek(offset)
    return file.read(count)


def _size(file: SeekableBytes) -> int:
    return file.seek(0, os.SEEK_END)


def is_playlist(file: SeekableBytes) -> bool:
    return _read(file, 0, 64).removeprefix(b"\xef\xbb\xbf").lstrip().lower().startswith(_PLAYLIST_SIGNATURES)


def has_audio_signature(file: SeekableBytes) -> bool:
    return _read(file, 4, 4) == b"ftyp" or _read(file, 0, 4).startswith((b"ID3", b"fLaC"))


def is_mpeg(file: SeekableBytes) -> bool:
    """Whether libsndfile would take it for an MP3."""
    head = _read(file, 0, 3)
    return head == b"ID3" or (len(head) == 3 and head[0] == 0xFF and head[1] >= 0xE0)


def has_container_signature(file: SeekableBytes) -> bool:
    return _CONTAINER.match(_read(file, 0, 16)) is not None


def is_mpeg_in_wav(file: SeekableBytes) -> bool:
    """libsndfile only guesses the length of these."""
    start, _ = _chunk(file, b"fmt ", "<") if _read(file, 0, 4) == b"RIFF" else (0, 0)
    return _read(file, start, 2) in _MPEG_IN_WAV


def is_truncated(file: SeekableBytes) -> bool:
    """For the containers whose decoders do not report a missing end."""
    head = _read(file, 0, 4096)
    if head.startswith(b"OggS"):
        last = _last_ogg_page(file)
        return last is None or not last[5] & 4  # the end-of-stream flag
    if head.startswith(b"RIFF"):
        return (_chunk_end(file, b"data", "<") or 0) > _size(file)
    if head.startswith(b"FORM"):
        return (_chunk_end(file, b"SSND", ">") or 0) > _size(file)
    if head.startswith(_ASF) and (offset := head.find(_ASF_FILE_PROPERTIES)) >= 0:
        return int.from_bytes(head[offset + 40 : offset + 48], "little") > _size(file) or _ends_in_zeros(file)
    if _ADTS_SYNC.match(head):
        return _adts_ends_mid_frame(file) or _ends_in_zeros(file)
    if layout := mp3.scan_frames(file):
        return layout.ends_mid_frame or (not layout.stated_seconds and _ends_in_zeros(file))
    return False


def is_unfinished_wav(file: SeekableBytes) -> bool:
    """Whether the data goes on past the length in the header, as when a recorder loses power."""
    end = _chunk_end(file, b"data", "<") if _read(file, 0, 4) == b"RIFF" else None
    if end is None or _size(file) - end < _LONG_TAIL:
        return False
    if end + 1 < int.from_bytes(_read(file, 4, 4), "little") + 8 <= _size(file):
        return False  # the RIFF size covers further chunks
    after = _read(file, end, _LONG_TAIL).lstrip(b"\0")
    if not after:
        return not _ends_in_zeros(file)
    is_chunk = re.match(rb"[\w ]{4}", after) and int.from_bytes(after[4:8], "little") <= _size(file) - end
    return not (is_chunk or after.startswith((b"ID3", b"TAG", b"APETAGEX")))


def _ends_in_zeros(file: SeekableBytes) -> bool:
    """An interrupted download may have preallocated the file."""
    return _size(file) > _LONG_TAIL and not _read(file, _size(file) - _LONG_TAIL, _LONG_TAIL).strip(b"\0")


def _last_ogg_page(file: SeekableBytes) -> bytes | None:
    """The last complete page."""
    tail = _read(file, max(0, _size(file) - 2 * _MAX_OGG_PAGE), 2 * _MAX_OGG_PAGE)
    start = len(tail)
    while (start := tail.rfind(b"OggS\0", 0, start)) >= 0:
        page = tail[start:]
        if len(page) > 26 and len(page) >= 27 + page[26] + sum(page[27 : 27 + page[26]]):
            return page
    return None


def _adts_ends_mid_frame(file: SeekableBytes) -> bool:
    tail = _read(file, max(0, _size(file) - _LONG_TAIL), _LONG_TAIL)
    for match in _ADTS_SYNC.finditer(tail):
        offset, frames = match.start(), 0
        while _ADTS_SYNC.match(tail, offset) and offset + 6 <= len(tail):
            offset += max(int.from_bytes(tail[offset + 3 : offset + 6]) >> 5 & 0x1FFF, 7)
            frames += 1
        if frames > 3:  # random bytes do not chain this many sync words
            return offset > len(tail)
    return False


def _chunk_end(file: SeekableBytes, wanted: bytes, byte_order: str) -> int | None:
    """The chunk's stated end offset. None if it is missing or its length is a placeholder."""
    start, length = _chunk(file, wanted, byte_order)
    # Programs that write to a pipe cannot know the length, and put a huge one.
    unknown = not start or length == 0xFFFFFFFF or 0x7FFFF000 <= length <= 0x80000000
    return None if unknown else start + length


def _chunk(file: SeekableBytes, wanted: bytes, byte_order: str) -> tuple[int, int]:
    """The start and stated length of a chunk's content; zeros if there is none."""
    offset = 12
    for _ in range(64):
        header = _read(file, offset, 8)
        if len(header) < 8:
            break
        name, length = struct.unpack(byte_order + "4sI", header)
        if name == wanted:
            return offset + 8, length
        offset += 8 + length + length % 2
    return 0, 0
