"""Encoding blocks of samples as WAV, FLAC, MP3, Ogg Vorbis or M4A, with tags and a loop."""

import contextlib
import os
import re
import shutil
import struct
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import soundfile

from msa_gui.audio.ogg_comments import tagged_headers
from msa_gui.errors import WriteError
from msa_gui.files.atomic import atomic_file
from msa_gui.files.replacing import write_keeping_copy

SOUND_FORMATS = {".wav": "WAV", ".flac": "FLAC", ".mp3": "MP3", ".ogg": "Ogg Vorbis", ".m4a": "M4A"}
LOOP_SUFFIXES = (".wav", ".flac", ".ogg")

_MAX_WAV_BYTES = (1 << 32) - (1 << 20)  # leaves room for the header and tags
_MAX_VORBIS_RATE = 200_000  # Hz
_VORBIS_COMPRESSION = 0.3  # quality 7
_BITS_PER_SECOND = 128_000  # for each channel of MP3 and AAC
_CODECS = {".flac": ("flac", "flac"), ".mp3": ("mp3", "libmp3lame"), ".m4a": ("ipod", "aac")}
_WAV_TAGS = {"track": "tracknumber"} | {
    key: key for key in ("title", "artist", "album", "date", "genre", "comment", "copyright")
}
# These describe the source's file, its loop or its length, and would be untrue of another.
_FILE_TAGS = re.compile(
    r"loop[-_]?(start|end|length)|encoder|duration|tlen|cuesheet|chapter\d.*|replaygain_.*|r128_.*"
    r"|itun(smpb|norm)|major_brand|minor_version|compatible_brands",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Sound:
    """What is to be encoded. `blocks` are (n, channels) float32, and hold `frames` in all."""

    blocks: Iterable[np.ndarray]
    frames: int
    rate: int  # Hz
    channels: int  # 1 or 2
    bits: int  # 16, 24, or 32 for float; FLAC holds at most 24, and the lossy formats ignore it
    tags: Mapping[str, str]
    loop: tuple[int, int] | None = None  # the first frame and the exclusive end


def quantised(samples: np.ndarray, bits: int) -> np.ndarray:
    """The nearest integers of that many bits, as int32."""
    scale = 1 << (bits - 1)
    return np.clip(np.rint(samples * scale), -scale, scale - 1).astype("<i4")


def check_format(path: Path, *, looped: bool = False) -> None:
    """Raise WriteError unless the ending is that of a format which can be written, with a loop if asked."""
    suffix = path.suffix.lower()
    if suffix not in SOUND_FORMATS:
        raise WriteError(f"Cannot write {path}: the name must end in .wav, .flac, .mp3, .ogg or .m4a.")
    if looped and suffix not in LOOP_SUFFIXES:
        cause = f"{SOUND_FORMATS[suffix]} pads the sound, so a loop would not join"
        raise WriteError(f"Cannot write {path}: {cause}. Choose .wav, .flac or .ogg.")


def encode(sound: Sound, path: Path, *, asked: bool = False) -> Path | None:
    """Write the format that the ending names. A failure or Cancel leaves no file. Raises WriteError.

    Returns the copy that was kept of somebody's file of that name, unless the user was `asked`.
    """
    check_format(path, looped=sound.loop is not None)
    suffix = path.suffix.lower()
    if not sound.frames:
        raise WriteError(f"Cannot write {path}: there is no sound between those times.")
    if sound.loop and not 0 <= sound.loop[0] < sound.loop[1] <= sound.frames:
        raise WriteError(f"Cannot write {path}: the loop does not lie within the sound.")
    if suffix == ".wav" and sound.frames * sound.channels * sound.bits // 8 > _MAX_WAV_BYTES:
        raise WriteError(f"Cannot write {path}: a WAV file holds at most 4 GB, so choose FLAC.")
    return write_keeping_copy(path, lambda: _write(sound, path, suffix), asked=asked)


def _write(sound: Sound, path: Path, suffix: str) -> None:
    with atomic_file(path) as file, _DeferredErrorFile(file) as sink:
        try:
            {".wav": _write_wav, ".ogg": _write_ogg}.get(suffix, _write_with_ffmpeg)(sound, sink, suffix)
        except (soundfile.SoundFileError, _UnsupportedRateError) as error:
            cause = f"{SOUND_FORMATS[suffix]} cannot hold sound at {sound.rate} Hz"
            raise WriteError(f"Cannot write {path}: {cause}.") from error


class _UnsupportedRateError(Exception):
    pass


class _DeferredErrorFile(contextlib.AbstractContextManager["_DeferredErrorFile"]):
    """Keeps a file's errors for later, since those raised in a C library's callbacks are lost or printed."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._failure: OSError | None = None

    def write(self, data: bytes) -> int:
        try:
            self._file.write(data)
        except OSError as error:
            self._failure = self._failure or error
        return len(data)

    def seek(self, offset: int, whence: int = 0) -> int:
        try:
            return self._file.seek(offset, whence)
        except OSError as error:
            self._failure = self._failure or error
            return 0

    def tell(self) -> int:
        return self.seek(0, os.SEEK_CUR)

    def until_failure(self, blocks: Iterable[np.ndarray]) -> Iterator[np.ndarray]:
        for block in blocks:
            if self._failure is not None:
                raise self._failure
            yield block

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if self._failure is not None and (kind is None or issubclass(kind, Exception)):
            raise self._failure


def _tags(sound: Sound) -> dict[str, str]:
    """With the loop first and a short tag after it, since RPG Maker reads digits up to the next NUL."""
    tags = {}
    if sound.loop:
        first, end = sound.loop
        tags = {"LOOPSTART": str(first), "LOOPLENGTH": str(end - first), "software": "msa-gui"}
    for key, value in sound.tags.items():
        if value and not _FILE_TAGS.fullmatch(key):
            tags[_encodable(key)] = _encodable(value)
    return tags


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


def _write_wav(sound: Sound, sink: _DeferredErrorFile, _: str) -> None:
    """With libsndfile, since FFmpeg writes WAVE_FORMAT_EXTENSIBLE above 16 bits, which Godot refuses."""
    bits = sound.bits
    subtype = "FLOAT" if bits == 32 else f"PCM_{bits}"
    with soundfile.SoundFile(sink, "w", sound.rate, sound.channels, subtype, format="WAV") as wav:
        for key, value in _tags(sound).items():
            if name := _WAV_TAGS.get(key.lower()):
                setattr(wav, name, value.encode()[:2000].decode(errors="ignore"))  # it reads back no more
        for block in sink.until_failure(sound.blocks):
            wav.write(block if bits == 32 else quantised(block, bits) << (32 - bits))
    if sound.loop:
        sampler = (0, 0, round(1e9 / sound.rate), 60, 0, 0, 0, 1, 0)  # middle C, and one loop
        loop = (0, 0, sound.loop[0], sound.loop[1] - 1, 0, 0)  # forward and endless; its end is inclusive
        sink.seek(0, os.SEEK_END)
        sink.write(struct.pack("<4s16I", b"smpl", 60, *sampler, *loop))
        riff_size = max(sink.tell() - 8, 0)
        sink.seek(4)
        sink.write(struct.pack("<I", riff_size))


def _write_ogg(sound: Sound, sink: _DeferredErrorFile, _: str) -> None:
    """With libsndfile, since PyAV's wheels lack libvorbis."""
    if sound.rate > _MAX_VORBIS_RATE:
        raise _UnsupportedRateError
    with tempfile.TemporaryFile() as untagged:
        with (
            _DeferredErrorFile(untagged) as scratch,
            soundfile.SoundFile(
                scratch, "w", sound.rate, sound.channels, format="OGG", compression_level=_VORBIS_COMPRESSION
            ) as ogg,
        ):
            for block in scratch.until_failure(sound.blocks):
                for first in range(0, len(block), 1 << 14):  # libvorbis copies a block to the stack
                    ogg.write(block[first : first + (1 << 14)])
        untagged.seek(0)
        sink.write(tagged_headers(untagged, _tags(sound)))
        shutil.copyfileobj(untagged, sink)


def _write_with_ffmpeg(sound: Sound, sink: _DeferredErrorFile, suffix: str) -> None:
    import av

    muxer, codec = _CODECS[suffix]
    layout, bits = "mono" if sound.channels == 1 else "stereo", min(sound.bits, 24)
    packing = "flt" if codec != "flac" else "s16" if bits == 16 else "s32"
    rates = av.Codec(codec, "w").audio_rates or [sound.rate]
    rate = sound.rate if sound.rate in rates else 48000 if sound.rate % 11025 else 44100
    options = {"id3v2_version": "3"} if muxer == "mp3" else {}  # the version that most players read
    with av.open(sink, "w", format=muxer, container_options=options) as container:
        container.metadata.update(_tags(sound))
        stream: Any = container.add_stream(codec, rate, layout=layout)
        if codec == "flac":
            stream.format = packing
        else:
            stream.bit_rate = sound.channels * _BITS_PER_SECOND * min(rate, 44100) // 44100
        try:
            stream.codec_context.open()
        except av.FFmpegError as error:
            raise _UnsupportedRateError from error
        done = 0
        for block in sink.until_failure(sound.blocks):
            if codec == "flac":
                block = quantised(block, 16).astype("<i2") if bits == 16 else quantised(block, 24) << 8
            frame = av.AudioFrame.from_ndarray(np.ascontiguousarray(block).reshape(1, -1), packing, layout)
            frame.sample_rate, frame.pts = sound.rate, done
            done += len(block)
            container.mux(stream.encode(frame))
        container.mux(stream.encode(None))
