"""Decoding a local audio or video file into a Song, with libsndfile or else FFmpeg."""

import contextlib
import errno
import os
import re
import stat
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import BinaryIO

import numpy as np

from msa_gui.annotations.text.times import clock_text
from msa_gui.audio.decode import decoder, headers, mp3
from msa_gui.audio.decode.buffers import SampleStore
from msa_gui.audio.decode.concatenated import split_concatenated
from msa_gui.audio.decode.decoder import DecodeError, Decoder
from msa_gui.audio.decode.invalid_samples import SampleCheck
from msa_gui.audio.decode.mixdown import MonoDownmix
from msa_gui.audio.decode.sndfile import SndfileDecoder
from msa_gui.audio.song import ENVELOPE_HOP, Song, shown_name
from msa_gui.concurrency import checkpoint
from msa_gui.errors import AudioError, cause_of

AUDIO_SUFFIXES = (
    *(".wav", ".flac", ".mp3", ".ogg", ".oga", ".opus", ".m4a", ".m4b", ".aac", ".wma", ".aif", ".aiff"),
    *(".aifc", ".caf", ".au", ".w64", ".ape", ".wv", ".mka", ".mp2", ".ac3", ".amr"),
    *(".rf64", ".bwf", ".wave", ".dsf", ".dff", ".tta", ".tak", ".shn", ".mpc", ".spx", ".weba", ".m4r"),
    *(".adts", ".mp1", ".mpa", ".eac3", ".ec3", ".dts", ".thd", ".awb", ".oma", ".ra", ".voc", ".snd"),
    *(".mp4", ".m4v", ".mov", ".mkv", ".webm", ".avi", ".wmv", ".flv", ".mpg", ".mpeg", ".ogv", ".3gp"),
    *(".ts", ".m2ts", ".mts", ".vob", ".mxf", ".asf", ".wtv", ".dv", ".nut", ".rm", ".rmvb", ".f4v", ".3g2"),
)

_URL = re.compile(r"[A-Za-z][A-Za-z0-9+.-]+:[/\\]")  # Path folds the two slashes into one
_CAUSES = {
    errno.ENOENT: "it does not exist",
    errno.ENOTDIR: "it does not exist",
    errno.EACCES: "you do not have permission to read it",
    errno.EPERM: "you do not have permission to read it",
    errno.ENOSPC: "the disk that holds the cache folder is too full for the decoded sound",
    errno.EDQUOT: "the disk that holds the cache folder is too full for the decoded sound",
}
_TOO_LONG = "it is longer than the limit of three hours"
_RATES = range(1000, 3_000_000)
_LENGTH_TOLERANCE = 0.5  # seconds by which codec padding may make a stated length wrong


def check_readable(path: Path) -> None:
    """Raise AudioError if the path is not a readable, non-empty file. Nothing is decoded."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise _audio_error(path, "it is a folder")
        if not stat.S_ISREG(status.st_mode):
            raise _audio_error(path, "it is not an ordinary file")
        if not status.st_size:
            raise _audio_error(path, "it is empty")
        path.open("rb").close()
    except OSError as error:
        if _URL.match(str(path)):
            address = re.sub(r":/+", "://", path.as_posix(), count=1)
            raise AudioError(f"Cannot open {address}: it is a URL, and only local files are read.") from error
        raise _audio_error(path, _cause(error)) from error
    except ValueError as error:
        raise _audio_error(path, "that is not a valid file name") from error


def check_length(path: Path) -> None:
    """Raise AudioError if the file states a length over the limit. Other faults are left to `decode`."""
    if (source := _probe(path)) and (source.stated_seconds or 0) > decoder.MAX_SECONDS:
        raise _audio_error(path, _TOO_LONG)


def sample_rate(path: Path) -> int | None:
    """In Hz, without decoding the whole file. None if it cannot be read."""
    source = _probe(path)
    return source.rate if source else None


def looks_like_audio(path: Path) -> bool:
    """Whether the file begins with an audio container's signature or an ID3 tag."""
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return headers.has_container_signature(file) or mp3.end_of_tags(file) > 0
    return False


def _probe(path: Path) -> Decoder | None:
    """A decoder that is already closed, for the file's rate and stated length. None if unreadable."""
    for decoder_class in (SndfileDecoder, _ffmpeg_decoder):
        with (
            contextlib.suppress(DecodeError, OSError),
            path.open("rb", buffering=0) as file,
            contextlib.closing(decoder_class(file)) as source,
        ):
            return source
    return None


def decode(path: Path, *, playable: bool = True, progress: Callable[[float], None] | None = None) -> Song:
    """Detects the format by content. Raises AudioError.

    Unless `playable`, only the mono signal is kept. `progress` is given fractions that rise to 1.
    """
    check_readable(path)
    reached = 0.0

    def report(fraction: float) -> None:
        nonlocal reached
        reached = min(max(reached, fraction), 1.0)
        if progress is not None:
            progress(reached)

    try:
        with contextlib.suppress(DecodeError):
            return _decode_with(SndfileDecoder, path, playable, report)
        return _decode_with(_ffmpeg_decoder, path, playable, report)
    except DecodeError as error:
        raise _audio_error(path, str(error)) from error
    except OSError as error:
        raise _audio_error(path, _cause(error)) from error
    except MemoryError as error:
        raise _audio_error(path, "there is not enough memory") from error


def _ffmpeg_decoder(file: BinaryIO) -> Decoder:
    from msa_gui.audio.decode.ffmpeg import FfmpegDecoder

    return FfmpegDecoder(file)


def _decode_with(
    decoder_class: Callable[[BinaryIO], Decoder], path: Path, playable: bool, report: Callable[[float], None]
) -> Song:
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(path.open("rb", buffering=0))
        size = os.fstat(file.fileno()).st_size
        truncated = headers.is_truncated(split_concatenated(file)[-1])
        source = stack.enter_context(contextlib.closing(decoder_class(file)))
        stated = source.stated_seconds
        if (stated or 0) > decoder.MAX_SECONDS:
            raise _audio_error(path, _TOO_LONG)
        if source.rate not in _RATES:
            raise _audio_error(path, f"its sample rate of {source.rate} Hz is not one for music")
        builder = stack.enter_context(contextlib.closing(_SongBuilder(source, playable)))

        # One block is mixed and resampled while the next is decoded.
        worker = stack.enter_context(ThreadPoolExecutor(1, thread_name_prefix="msa-decode"))
        pending: list[Future[None]] = []  # popped, or a failure would keep the samples in a reference cycle
        frames = 0
        for block in source.blocks():
            checkpoint()
            frames += len(block)
            if frames > decoder.MAX_SECONDS * source.rate:
                raise _audio_error(path, _TOO_LONG)
            if pending:
                pending.pop().result()
            pending.append(worker.submit(builder.append, block))
            report(frames / source.rate / stated if stated else file.tell() / size)
        if not pending:
            raise DecodeError("it holds no sound")
        pending.pop().result()

        duration = frames / source.rate
        faults = []
        if source.damage:
            faults.append(source.damage)
        elif truncated or duration < (stated or 0) - _LENGTH_TOLERANCE:
            faults.append(f"is cut off or damaged; only {clock_text(int(duration))} of it could be read")
        if builder.check.found_invalid:
            faults.append("has invalid samples (NaN, infinite or far too loud), which were silenced")
        samples, mono, envelope = builder.finish()
    report(1.0)
    faults += source.remarks
    return Song(path, source.rate, samples, mono, duration, tuple(faults), envelope, source.anchors)


class _SongBuilder:
    """Collects (frames, channels) blocks as a Song's samples, mono signal and min/max envelope."""

    def __init__(self, source: Decoder, playable: bool) -> None:
        expected = round(((source.stated_seconds or 240) + 1) * source.rate)
        self.check = SampleCheck(source.rate)
        self._playable = playable
        self._mono = MonoDownmix(source.rate, expected)
        self._samples = SampleStore(expected if playable else 0, source.channels)
        self._envelope: list[np.ndarray] = []
        self._hop = ENVELOPE_HOP * source.channels
        self._remainder = np.empty(0, np.float32)

    def append(self, block: np.ndarray) -> None:
        block = self.check.silenced(block)
        self._mono.append(block)
        if self._playable:
            self._samples.append(block)
            values = block.ravel()
            if len(self._remainder):
                values = np.concatenate([self._remainder, values])
            whole = len(values) - len(values) % self._hop
            self._extend_envelope(values[:whole])
            self._remainder = values[whole:].copy()

    def finish(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        self._extend_envelope(self._remainder)
        return self._samples.finish(), self._mono.finish(), np.concatenate(self._envelope)

    def close(self) -> None:
        self._samples.close()
        self._mono.close()

    def _extend_envelope(self, values: np.ndarray) -> None:
        hops = np.arange(0, len(values), self._hop)
        extremes = [np.minimum.reduceat(values, hops), np.maximum.reduceat(values, hops)]
        self._envelope.append(np.stack(extremes, axis=1))


def _cause(error: OSError) -> str:
    return _CAUSES.get(error.errno or 0) or cause_of(error)


def _audio_error(path: Path, cause: str) -> AudioError:
    return AudioError(f"Cannot open {shown_name(path)}: {cause}.")
