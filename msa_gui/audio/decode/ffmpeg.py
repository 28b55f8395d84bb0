"""Decoding with FFmpeg, which reads nearly anything and carries on past damage."""

import contextlib
from collections.abc import Generator, Iterable, Iterator
from itertools import chain, groupby
from typing import Any, BinaryIO

import av
import numpy as np

from msa_gui.annotations.text.times import clock_text
from msa_gui.audio.decode import decoder, mp3
from msa_gui.audio.decode.concatenated import FileSlice, split_concatenated
from msa_gui.audio.decode.decoder import DecodeError, Decoder
from msa_gui.audio.decode.mixdown import downmix_matrix
from msa_gui.audio.decode.timestamps import FrameOrGap, TimestampAligner
from msa_gui.audio.decode.track import AudioTrack
from msa_gui.audio.song import Anchor

_MIN_REPORTED_GAP = 0.25  # seconds


class FfmpegDecoder(Decoder):
    """Decodes the parts of a concatenated file in turn, to the first frame's rate and at most stereo."""

    def __init__(self, file: BinaryIO) -> None:
        self._aligner = TimestampAligner()
        self._damaged = False
        self._lost_time_at: float | None = None  # seconds: where audio of unknown length was first lost
        layout = mp3.scan_frames(file)
        first_part, *later_parts = split_concatenated(file)
        self._track = track = AudioTrack(first_part)
        self._items = self._aligned_items(later_parts)
        try:
            self.stated_seconds = layout.stated_seconds if layout else track.stated_seconds()
            if self.stated_seconds is None and track.seems_too_long:
                self.stated_seconds = track.counted_seconds()
                track.close()
                self._track = AudioTrack(first_part)
            self._first_items: list[FrameOrGap] = []
            for item in self._items:
                self._first_items.append(item)
                if not isinstance(item, float):
                    self.rate = item.sample_rate
                    self.channels = min(item.layout.nb_channels, 2)
                    return
            raise DecodeError("it holds no sound that can be decoded")
        except BaseException:
            self.close()
            raise

    def blocks(self) -> Iterator[np.ndarray]:
        # A broadcast or a joined file may change its rate or channels on the way.
        runs: Iterator[tuple[Any, Any]] = groupby(chain(self._first_items, self._items), _layout)
        try:
            for layout, items in runs:
                yield from self._converted(items) if layout else self._silence(sum(items))
        except av.FFmpegError as error:
            raise DecodeError("its channels or sample rate cannot be converted") from error
        self.damage, self.remarks, self.anchors = self._damage(), self._remarks(), self._anchors()

    def _damage(self) -> str | None:
        if self._lost_time_at is not None:
            time = clock_text(self._lost_time_at)
            return f"is damaged at {time}; what cannot be read was left out, so later times are early"
        if self._damaged and self._aligner.gaps:
            time = clock_text(self._aligner.gaps[0][0])
            return f"is damaged, first at {time}; the parts that cannot be read are silent"
        return "is damaged; the parts that cannot be read were left out" if self._damaged else None

    def _remarks(self) -> tuple[str, ...]:
        remarks = []
        gaps = [gap for gap in self._aligner.gaps if gap[1] >= _MIN_REPORTED_GAP]
        if gaps and not self._damaged:
            where = "at" if len(gaps) == 1 else f"in {len(gaps)} places from"
            total = sum(length for _, length in gaps)
            remarks.append(f"lacks {total:.1f} s of sound {where} {clock_text(gaps[0][0])}, kept as silence")
        for time in self._aligner.jumps[:1]:
            remarks.append(f"has a clock that jumps at {clock_text(time)}, so a player may show other times")
        if (track := self._track).count > 1:
            remarks.append(f"has {track.count} sound tracks, and only track {track.number} is used")
        return tuple(remarks)

    def _anchors(self) -> tuple[Anchor, ...]:
        """For old projects, which were made from FFmpeg's "best" stream. That may start at another time."""
        anchors, best_delay = self._aligner.anchors, self._track.best_stream_delay
        if best_delay is None:
            return tuple(anchors)
        own_delay = anchors[0][1] if anchors and not anchors[0][0] else 0.0
        later = ((max(at + own_delay - best_delay, 0.0), time) for at, time in anchors if at)
        return (*([(0.0, best_delay)] if best_delay else []), *later)

    def close(self) -> None:
        self._items.close()
        self._track.close()

    def _aligned_items(self, later_parts: list[FileSlice]) -> Generator[FrameOrGap]:
        yield from self._items_of(self._track)
        for part in later_parts:
            try:
                track = AudioTrack(part)
            except DecodeError:
                self._mark_lost_time()
                continue
            with contextlib.closing(track):
                yield from self._items_of(track)

    def _items_of(self, track: AudioTrack) -> Iterator[FrameOrGap]:
        frames, gaps_before = track.frames(), len(self._aligner.gaps)
        if (first := next(frames, None)) is not None:
            assert not isinstance(first, float)
            for item in self._aligner.align(chain([first], frames), track.timing(first)):
                if track.loses_time:
                    self._mark_lost_time()
                yield item
        has_holes = len(self._aligner.gaps) > gaps_before and not track.allows_gaps
        self._damaged = self._damaged or track.damaged or has_holes

    def _mark_lost_time(self) -> None:
        if self._lost_time_at is None:
            self._lost_time_at = self._aligner.position

    def _silence(self, seconds: float) -> Iterator[np.ndarray]:
        frames = round(seconds * self.rate)
        for start in range(0, frames, decoder.BLOCK_FRAMES):
            yield np.zeros((min(decoder.BLOCK_FRAMES, frames - start), self.channels), np.float32)

    def _converted(self, frames: Iterable[av.AudioFrame]) -> Iterator[np.ndarray]:
        resampler = av.AudioResampler("flt", rate=self.rate)
        fifo = av.AudioFifo()
        for frame in frames:
            frame.pts = None
            fifo.write(frame)
            values = fifo.samples * frame.layout.nb_channels
            if values * self.rate >= decoder.BLOCK_FRAMES * frame.sample_rate:
                yield from map(self._as_block, resampler.resample(fifo.read()))
        if fifo.samples:
            yield from map(self._as_block, resampler.resample(fifo.read()))
        yield from map(self._as_block, resampler.resample(None))

    def _as_block(self, frame: av.AudioFrame) -> np.ndarray:
        block = frame.to_ndarray().reshape(frame.samples, -1)
        if block.shape[1] > 2:
            weights = downmix_matrix([channel.name for channel in frame.layout.channels])
            block = np.stack([np.einsum("fc,c->f", block, side) for side in weights.T.copy()], axis=1)
        if block.shape[1] != self.channels:
            block = block.mean(axis=1, keepdims=True).repeat(self.channels, axis=1)
        return block


def _layout(item: FrameOrGap) -> tuple[str, str, int] | None:
    return None if isinstance(item, float) else (item.format.name, item.layout.name, item.sample_rate)
