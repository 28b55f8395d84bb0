"""Decoding with libsndfile, for undamaged files in the common formats."""

import contextlib
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import soundfile

from msa_gui.audio.decode import concatenated, decoder, headers, mp3
from msa_gui.audio.decode.decoder import NOT_AUDIO, DecodeError, Decoder
from msa_gui.audio.decode.parallel_reader import read_in_parallel
from msa_gui.concurrency import thread_count

_MP3_PADDING = 0.1  # seconds
_OGG_TOLERANCE = 0.05
_ON_WINDOWS = sys.platform == "win32"


class _ForwardOnly(soundfile.SoundFile):
    """Reads from the file's position on, through a descriptor of its own.

    On Windows libsndfile closes only the handle behind a descriptor, which then leaks, so there we close
    it. Some versions close it on failure whatever they are told, so the file is first tried without one.
    """

    _descriptor: int | None = None

    def __init__(self, file: BinaryIO) -> None:
        if not _ON_WINDOWS:
            super().__init__(os.dup(file.fileno()))
            return
        start = file.tell()
        soundfile.SoundFile(concatenated.FileSlice(file, start, file.seek(0, os.SEEK_END))).close()
        file.seek(start)
        descriptor = os.dup(file.fileno())
        super().__init__(descriptor, closefd=False)
        self._descriptor = descriptor

    def close(self) -> None:
        try:
            super().close()
        finally:
            descriptor, self._descriptor = self._descriptor, None
            if descriptor is not None:
                os.close(descriptor)

    def seekable(self) -> bool:
        # Otherwise soundfile seeks after each read, which is slow and inexact in compressed files.
        return False


class SndfileDecoder(Decoder):
    """Loads quickly and decodes without the GIL. Raises DecodeError for files that need FFmpeg."""

    def __init__(self, file: BinaryIO) -> None:
        # Its MP3 decoder prints to stderr on bad frames and odd tags, so it is given neither.
        layout = mp3.scan_frames(file)
        intact_seconds = layout.intact_seconds if layout else None
        needs_ffmpeg = (
            len(concatenated.ogg_first_pages(file)) > 1
            or concatenated.appended_wav_offsets(file)
            or headers.is_unfinished_wav(file)
            or headers.is_mpeg_in_wav(file)
        )
        if needs_ffmpeg or (headers.is_mpeg(file) and not intact_seconds):
            raise DecodeError(NOT_AUDIO)
        self._file = file
        file.seek(layout.start if layout else 0)
        try:
            self._sound = _ForwardOnly(file)
        except soundfile.SoundFileError as error:
            raise DecodeError(NOT_AUDIO) from error
        self.rate, self.channels, frames = self._sound.samplerate, self._sound.channels, self._sound.frames
        self.stated_seconds = frames / self.rate if frames < 1 << 62 else None
        # It does not tell which channel is which speaker, and it stops at an MP3's guessed length.
        if self.channels > 2 or not frames or frames / self.rate < (intact_seconds or 0) - _MP3_PADDING:
            self.close()
            raise DecodeError(NOT_AUDIO)
        self.stated_seconds = intact_seconds or self.stated_seconds

    def blocks(self) -> Iterator[np.ndarray]:
        frames = 0
        try:
            with self._second_reader() as second:
                for block in read_in_parallel(self._sound, second, decoder.BLOCK_FRAMES):
                    frames += len(block)
                    yield block
        except soundfile.SoundFileError as error:
            raise DecodeError("it is damaged") from error
        if self._sound.format == "OGG" and frames / self.rate < (self.stated_seconds or 0) - _OGG_TOLERANCE:
            raise DecodeError("it has gaps")  # which libsndfile skips, making later times early

    def _second_reader(self) -> contextlib.AbstractContextManager[soundfile.SoundFile | None]:
        """A second handle, for the codecs that are slow to decode and that seek exactly."""
        if thread_count() > 1 and (self._sound.subtype == "VORBIS" or self._sound.format == "FLAC"):
            path = Path(self._file.name)  # reopened: a duplicated descriptor would share the file position
            with contextlib.suppress(OSError, soundfile.SoundFileError), path.open("rb") as again:
                if os.path.sameopenfile(again.fileno(), self._file.fileno()):
                    return _ForwardOnly(again)
        return contextlib.nullcontext()

    def close(self) -> None:
        self._sound.close()
