"""The two decoders, libsndfile and FFmpeg. Both get an open file and never its name."""

import contextlib
import itertools
import os
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, BinaryIO, Protocol

import numpy as np
import soundfile

from msa_gui.audio.decode import headers, mp3
from msa_gui.audio.decode.mixdown import stereo_weights
from msa_gui.concurrency import checkpoint

if TYPE_CHECKING:
    import av

# Large, because each call that releases the GIL may wait 5 ms for it while the window starts up.
BLOCK_FRAMES = 1 << 20
LONGEST_SECONDS = 3 * 3600 + 60
_MP3_PADDING = 0.1  # seconds
NOT_AUDIO = "it is not audio in a format that can be read"

# Containers that hold their own sound. Playlists, scripts and session descriptions point elsewhere.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dv,eac3,flac,flv,iff,loas,matroska,mov,mp3,mpc,mpc8,"
    "mpeg,mpegts,mxf,nut,ogg,oma,rm,shn,tak,truehd,tta,voc,w64,wav,wtv,wv,xwma"
)
_CONTAINERS_STATING_LENGTH = {"ape", "caf", "flac", "matroska", "mov", "tak", "tta", "wv"}


class Unreadable(Exception):
    """Its message is the cause, to follow the file's name."""


class Source(Protocol):
    rate: int
    channels: int  # 1 or 2
    stated_seconds: float | None  # None where the file does not say, or cannot be believed
    damaged: bool

    def blocks(self) -> Iterator[np.ndarray]:
        """Fresh (frames, channels) float32 arrays, until the data ends."""

    def close(self) -> None: ...


class _ForwardOnly(soundfile.SoundFile):
    def seekable(self) -> bool:
        # Otherwise soundfile seeks after each read, which is slow and inexact in compressed files.
        return False


class SndfileSource:
    """Starts quickly and decodes without the GIL. Raises Unreadable for all that FFmpeg does better."""

    damaged = False

    def __init__(self, file: BinaryIO) -> None:
        # Its MP3 decoder complains on stderr of flawed frames and odd tags, so it is shown neither.
        layout = mp3.survey(file)
        intact_seconds = layout.intact_seconds if layout else None
        stops_early = headers.is_chained_ogg(file) or headers.is_unfinished_wav(file)
        if stops_early or (headers.is_mpeg(file) and not intact_seconds):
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
        try:
            while len(block := self._sound.read(BLOCK_FRAMES, "float32", always_2d=True)):
                yield block
        except soundfile.SoundFileError as error:
            raise Unreadable("it is damaged") from error

    def close(self) -> None:
        self._sound.close()


class FfmpegSource:
    """Reads nearly anything, and carries on past damage."""

    def __init__(self, file: BinaryIO) -> None:
        self.damaged = False
        layout = mp3.survey(file)
        self._container = _open_container(file)
        try:
            stream = self._container.streams.best("audio")
            if stream is None:
                raise Unreadable("it has no sound track")
            self._stream = stream
            self.stated_seconds = layout.stated_seconds if layout else self._stated_seconds()
            if self.stated_seconds is None and (self._container.duration or 0) > LONGEST_SECONDS * 1e6:
                self.stated_seconds = self._counted_seconds()
                index = stream.index
                self._container.close()
                self._container = _open_container(file)
                self._stream = self._container.streams[index]
            frames = self._decoded_frames()
            first = next(frames, None)
            if first is None:
                raise Unreadable("it holds no sound that can be decoded")
        except BaseException:
            self.close()
            raise
        self._frames = itertools.chain([first], frames)
        self.rate = first.sample_rate
        self.channels = min(first.layout.nb_channels, 2)

    def blocks(self) -> Iterator[np.ndarray]:
        import av

        try:
            yield from self._converted_blocks()
        except av.FFmpegError as error:
            raise Unreadable("its channels or sample rate cannot be converted") from error

    def close(self) -> None:
        self._container.close()

    def _converted_blocks(self) -> Iterator[np.ndarray]:
        import av

        # A broadcast or a joined file may change its rate or channels on the way.
        for (_, _, rate), frames in itertools.groupby(self._frames, _frame_format):
            converter = av.AudioResampler("flt", rate=self.rate)
            gathered = av.AudioFifo()
            for frame in frames:
                frame.pts = None
                gathered.write(frame)
                if gathered.samples * frame.layout.nb_channels * self.rate >= BLOCK_FRAMES * rate:
                    yield from map(self._as_block, converter.resample(gathered.read()))
            if gathered.samples:
                yield from map(self._as_block, converter.resample(gathered.read()))
            yield from map(self._as_block, converter.resample(None))

    def _as_block(self, frame: "av.AudioFrame") -> np.ndarray:
        block = frame.to_ndarray().reshape(frame.samples, -1)
        if block.shape[1] > 2:
            weights = stereo_weights([channel.name for channel in frame.layout.channels])
            block = np.stack([np.einsum("fc,c->f", block, side) for side in weights.T.copy()], axis=1)
        if block.shape[1] != self.channels:
            block = block.mean(axis=1, keepdims=True).repeat(self.channels, axis=1)
        return block

    def _packets(self) -> Iterator["av.Packet"]:
        import av

        try:
            for packet in self._container.demux(self._stream):
                checkpoint()
                yield packet
        except av.FFmpegError:
            self.damaged = True
        except IndexError:  # PyAV trips, once the data has ended, over streams that appeared late
            return

    def _decoded_frames(self) -> Iterator["av.AudioFrame"]:
        import av

        failures = 0
        for packet in self._packets():
            try:
                frames = packet.decode()
            except av.FFmpegError:
                failures += 1
                continue
            for frame in frames:
                if isinstance(frame, av.AudioFrame) and frame.samples:
                    # One bad packet is ordinary: a tag, or the seam between two joined files.
                    self.damaged = self.damaged or failures > 1
                    yield frame

    def _stated_seconds(self) -> float | None:
        stream, container = self._stream, self._container
        if container.format.name.split(",")[0] not in _CONTAINERS_STATING_LENGTH:
            return None
        if clock := re.fullmatch(r"(\d+):(\d+):(\d+\.?\d*)", stream.metadata.get("DURATION", "")):
            start = float((stream.start_time or 0) * (stream.time_base or 0))
            return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]) - start
        if stream.duration and stream.time_base:
            return float(stream.duration * stream.time_base)
        return container.duration / 1e6 if container.duration and len(container.streams) == 1 else None

    def _counted_seconds(self) -> float:
        """The length from the packets, undecoded, so that no file is refused on a guess."""
        seconds, tick = 0.0, float(self._stream.time_base or 0)
        for packet in self._packets():
            seconds += (packet.duration or 0) * tick
            if seconds > LONGEST_SECONDS:
                break
        return seconds


def _frame_format(frame: "av.AudioFrame") -> tuple[str, str, int]:
    return frame.format.name, frame.layout.name, frame.sample_rate


class _Nameless:
    """Hides a file's name, so that FFmpeg goes by content."""

    def __init__(self, file: BinaryIO) -> None:
        self.read, self.tell, self._file = file.read, file.tell, file

    def seek(self, offset: int, whence: int) -> int:
        with contextlib.suppress(OSError):  # FFmpeg tries offsets that a short file does not have
            return self._file.seek(offset, whence)
        return -1


def _open_container(file: BinaryIO) -> "av.container.InputContainer":
    import av

    # Before version 19, a tag that is not UTF-8 is an error unless PyAV is told otherwise.
    lenient: dict[str, Any] = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
    options = {"protocol_whitelist": "none", "format_whitelist": _CONTAINERS}
    if headers.is_unfinished_wav(file):
        options["ignore_length"] = "1"
    file.seek(0)
    try:
        return av.open(
            _Nameless(file),
            "r",
            container_options=options,
            buffer_size=1 << 18,
            **lenient,
        )
    except av.FFmpegError as error:
        if headers.is_playlist(file):
            raise Unreadable("it is a playlist, not audio") from error
        if headers.opens_like_a_song(file) or headers.is_cut_off(file):
            raise Unreadable("it is cut off or damaged, and none of it can be read") from error
        raise Unreadable(NOT_AUDIO) from error
