"""Demuxing and decoding one audio stream of a container with FFmpeg."""

import re
from collections.abc import Iterator
from typing import Any

import av

from msa_gui.audio.decode import decoder, headers, mp3
from msa_gui.audio.decode.concatenated import FileSlice
from msa_gui.audio.decode.decoder import NOT_AUDIO, DecodeError
from msa_gui.audio.decode.timestamps import FrameOrGap, StreamTiming
from msa_gui.concurrency import checkpoint

# Self-contained formats only: playlists, scripts and session descriptions open other files or URLs.
_CONTAINERS = (
    "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dts,dv,eac3,flac,flv,iff,loas,matroska,mov,mp3,mpc,mpc8,"
    "mpeg,mpegts,mxf,nut,ogg,oma,rm,shn,tak,truehd,tta,voc,w64,wav,wtv,wv,xwma"
)
_WITH_DURATION = {"ape", "caf", "flac", "matroska", "mov", "tak", "tta", "wv"}
_BROADCAST = {"mpeg", "mpegts"}  # their timestamps may start anywhere, and reset
_WITH_TIMESTAMPS = {"asf", "avi", "flac", "flv", "matroska", "mov", "mxf", "nut", "ogg", "wtv", *_BROADCAST}
_MAX_BROADCAST_GAP = 60.0  # seconds
_MAX_UNSTATED_GAP = 600.0
_MAX_MP4_DELAY = 60.0
_MIN_DELAY = 0.01
_MAX_PRIMING = 0.25  # encoder delay that a decoder may drop before its first frame
_TAG = re.compile(rb"\0*(ID3|TAG|APETAGEX|LYRICS)")
_MAX_FAILURES_AT_END = 20


class _PacketSizes:
    """Running statistics of packet sizes, in bytes."""

    def __init__(self) -> None:
        self.count = self.largest = self._total = 0
        self.smallest = 1 << 30

    def add(self, size: int) -> None:
        self.count, self._total = self.count + 1, self._total + size
        self.smallest, self.largest = min(self.smallest, size), max(self.largest, size)

    def packets_in(self, size: int) -> int | None:
        """How many packets `size` damaged bytes held. None unless the bit rate is constant and they fit."""
        mean = self._total / self.count
        packets = round(size / mean)
        is_whole = abs(size - packets * mean) <= 2 + packets / self.count
        return packets if is_whole and self.largest - self.smallest <= 1 else None


class AudioTrack:
    """The track that a player would choose: the first that is marked as the default, else the first."""

    def __init__(self, part: FileSlice) -> None:
        self._part = part
        self._container = container = open_container(part)
        self._format = container.format.name.split(",")[0]
        known = [each for each in container.streams.audio if each.codec_context is not None]
        if not known:
            unknown_codec = "its sound is in a codec that cannot be read"
            cause = unknown_codec if container.streams.audio else "it has no sound track"
            self.close()
            raise DecodeError(cause)
        # A broadcast may announce a track that it never sends.
        usable = [each for each in known if each.codec_context.sample_rate] or known
        defaults = (each for each in usable if each.disposition & av.stream.Disposition.default)
        self._stream = next(defaults, usable[0])
        self.number = container.streams.audio.index(self._stream) + 1
        self.count = len(container.streams.audio)
        self.allows_gaps = self._format not in ("flac", "ogg")
        self.damaged = False
        self.loses_time = False  # damaged audio of unknown length was skipped
        best = container.streams.best("audio")  # FFmpeg's own choice; its delay matters if it is another
        self.best_stream_delay = self._delay_of(best) if best and best.index != self._stream.index else None

    def close(self) -> None:
        self._container.close()

    @property
    def delay(self) -> float:
        """Seconds from the container's start to the track's."""
        return self._delay_of(self._stream)

    def timing(self, first: av.AudioFrame) -> StreamTiming:
        container = self._container
        time_base = float(self._stream.time_base or 0) if self._format in _WITH_TIMESTAMPS else 0.0
        origin = self._origin or 0.0
        is_late = self.delay > 0 or (self.damaged and (first.pts or 0) * time_base - origin > _MAX_PRIMING)
        max_gap = (container.duration or 0) / 1e6 or _MAX_UNSTATED_GAP
        if self._format in _BROADCAST:
            max_gap = _MAX_BROADCAST_GAP
        return StreamTiming(time_base or None, origin if is_late else None, max(max_gap, self.delay + 1))

    def stated_seconds(self) -> float | None:
        stream, container = self._stream, self._container
        if self._format not in _WITH_DURATION:
            return None
        if clock := re.fullmatch(r"(\d+):(\d+):(\d+\.?\d*)", stream.metadata.get("DURATION", "")):
            start = (container.start_time or 0) / 1e6
            return 3600 * int(clock[1]) + 60 * int(clock[2]) + float(clock[3]) - start
        if stream.duration and stream.time_base:
            return self.delay + float(stream.duration * stream.time_base)
        return container.duration / 1e6 if container.duration and len(container.streams) == 1 else None

    @property
    def seems_too_long(self) -> bool:
        return (self._container.duration or 0) > decoder.MAX_SECONDS * 1e6

    def counted_seconds(self) -> float:
        """The sum of the packets' durations, so that no file is refused on an estimate. Consumes them."""
        seconds, time_base = 0.0, float(self._stream.time_base or 0)
        for packet in self._packets():
            seconds += (packet.duration or 0) * time_base
            if seconds > decoder.MAX_SECONDS:
                break
        return seconds

    def frames(self) -> Iterator[FrameOrGap]:
        """Decoded frames, and the gaps whose length follows from the bit rate where no timestamp gives it."""
        is_mpeg = self._stream.codec_context.name.startswith(("mp1", "mp2", "mp3"))
        sizes = _PacketSizes()
        failures = lost_bytes = 0
        offset = 0 if self._format == "aac" else None
        in_tag = estimated = False
        for packet in self._packets():
            size = packet.size
            if offset is not None and size:
                offset = self._after_adts_frame(offset, size, is_first=not sizes.count)
            try:
                frames = [frame for frame in packet.decode() if frame.samples]
            except av.FFmpegError:
                in_tag = in_tag or (not failures and bool(_TAG.match(bytes(packet))))
                failures, lost_bytes = failures + 1, lost_bytes + size
                continue
            if is_mpeg and size > 2 * sizes.largest:  # the decoder skips leading zeros silently
                zeros = size - len(bytes(packet).lstrip(b"\0"))
                size, lost_bytes = size - zeros, lost_bytes + zeros
            if not frames:
                continue
            # One bad packet is normal where two files were joined, or at the start of a broadcast.
            if not in_tag and (failures > 1 or (sizes.count and lost_bytes > 3 * sizes.largest)):
                self.damaged = True
                if sizes.count and self._format not in _WITH_TIMESTAMPS:
                    if lost := sizes.packets_in(lost_bytes):
                        estimated = True
                        yield lost * frames[0].samples / frames[0].sample_rate
                    else:
                        self.loses_time = True
            failures, lost_bytes, in_tag = 0, 0, False
            sizes.add(size)
            if estimated and size > sizes.smallest + 1:  # the bit rate was only steady at first
                self.loses_time = True
            yield from frames
        self.damaged = self.damaged or (failures > _MAX_FAILURES_AT_END and not in_tag)

    def _after_adts_frame(self, offset: int, size: int, *, is_first: bool) -> int | None:
        """The next ADTS frame's offset, tracked because the demuxer skips damage silently."""
        while not (head := self._part.peek(offset, 10)).startswith(b"\xff"):
            if not (tag := mp3.tag_size(head)):
                if not (is_first or _TAG.match(head)):
                    self.damaged = self.loses_time = True
                return None
            offset += tag
        return offset + size

    def _packets(self) -> Iterator[Any]:
        try:
            for packet in self._container.demux(self._stream):
                checkpoint()
                yield packet
        except av.FFmpegError:
            self.damaged = True
        except IndexError:  # PyAV raises this at the end of the data, for streams that appeared late
            return

    @property
    def _origin(self) -> float | None:
        """The timestamp that a player shows as 0. MP4 counts from its own 0, unless cut from a stream."""
        if self._container.start_time is None:
            return None
        start = self._container.start_time / 1e6  # in iTunes's files, the priming that is skipped
        return 0.0 if self._format == "mov" and _MAX_PRIMING < start < _MAX_MP4_DELAY else start

    def _delay_of(self, stream: av.stream.Stream) -> float:
        start, origin = stream.start_time, self._origin
        if self._format not in _WITH_TIMESTAMPS or start is None or origin is None:
            return 0.0
        delay = float(start * (stream.time_base or 0)) - origin
        return delay if delay >= _MIN_DELAY else 0.0


def open_container(part: FileSlice) -> av.container.InputContainer:
    # Before version 19, a tag that is not UTF-8 is an error unless PyAV is told otherwise.
    lenient: dict[str, Any] = {"metadata_errors": "ignore"} if int(av.__version__.split(".")[0]) < 19 else {}
    options = {"protocol_whitelist": "none", "format_whitelist": _CONTAINERS}
    if headers.is_unfinished_wav(part):
        options["ignore_length"] = "1"
    part.seek(0)
    try:
        return av.open(part, "r", container_options=options, buffer_size=1 << 18, **lenient)
    except av.FFmpegError as error:
        if headers.is_playlist(part):
            raise DecodeError("it is a playlist, not audio") from error
        if headers.has_audio_signature(part) or headers.is_truncated(part):
            raise DecodeError("it is cut off or damaged, and none of it can be read") from error
        raise DecodeError(NOT_AUDIO) from error
