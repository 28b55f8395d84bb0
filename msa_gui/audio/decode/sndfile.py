"""Decoding with libsndfile, for whole files of the common kinds."""

import os
from collections.abc import Iterator
from typing import BinaryIO

import numpy as np
import soundfile

from msa_gui.audio.decode import headers, mp3, parts, sources
from msa_gui.audio.decode.sources import NOT_AUDIO, Unreadable

_MP3_PADDING = 0.1  # seconds
_OGG_SLACK = 0.05


class _ForwardOnly(soundfile.SoundFile):
    def seekable(self) -> bool:
        # Otherwise soundfile seeks after each read, which is slow and inexact in compressed files.
        return False


class SndfileSource:
    """Starts quickly and decodes without the GIL. Raises Unreadable for all that FFmpeg does better."""

    damage = None
    remarks = anchors = ()

    def __init__(self, file: BinaryIO) -> None:
        # Its MP3 decoder complains on stderr of flawed frames and odd tags, so it is shown neither.
        layout = mp3.survey(file)
        intact_seconds = layout.intact_seconds if layout else None
        misreads = (
            len(parts.ogg_beginnings(file)) > 1
            or parts.later_wavs(file)
            or headers.is_unfinished_wav(file)
            or headers.is_mpeg_in_wav(file)
        )
        if misreads or (headers.is_mpeg(file) and not intact_seconds):
            raise Unreadable(NOT_AUDIO)
        file.seek(layout.start if layout else 0)
        try:
            # A descriptor of its own, since libsndfile closes it on failure whatever it is told.
            self._sound = _ForwardOnly(os.dup(file.fileno()))
        except soundfile.SoundFileError as error:
            raise Unreadable(NOT_AUDIO) from error
        self.rate: int = self._sound.samplerate
        self.channels: int = self._sound.channels
        frames = self._sound.frames
        self.stated_seconds = frames / self.rate if frames < 1 << 62 else None
        # It does not tell which channel is which speaker, and it stops at an MP3's guessed length.
        if self.channels > 2 or not frames or frames / self.rate < (intact_seconds or 0) - _MP3_PADDING:
            self.close()
            raise Unreadable(NOT_AUDIO)
        self.stated_seconds = intact_seconds or self.stated_seconds

    def blocks(self) -> Iterator[np.ndarray]:
        frames = 0
        try:
            while len(block := self._sound.read(sources.BLOCK_FRAMES, "float32", always_2d=True)):
                frames += len(block)
                yield block
        except soundfile.SoundFileError as error:
            raise Unreadable("it is damaged") from error
        if self._sound.format == "OGG" and frames / self.rate < (self.stated_seconds or 0) - _OGG_SLACK:
            raise Unreadable("it has gaps")  # which it has closed up

    def close(self) -> None:
        self._sound.close()
