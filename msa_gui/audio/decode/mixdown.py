"""Downmixing to stereo for playback, and to mono for analysis."""

from collections.abc import Sequence

import numpy as np
import soxr

from msa_gui.audio.decode.buffers import SampleStore
from msa_gui.audio.song import ANALYSIS_RATE

TARGET_RMS = 0.1
_POLARITY_FRAMES = 1 << 15
_ANTIPHASE_CORRELATION = -0.9  # the correlation at which a sum of channels has lost 10 dB
_LOOKAHEAD_FRAMES = 1 << 22  # so that a wide stereo intro does not decide the polarity alone
_CROSSFADE_FRAMES = 1024


def downmix_matrix(speakers: Sequence[str]) -> np.ndarray:
    """(channels, 2) gains from speakers, as FFmpeg names them, to stereo that cannot clip."""

    def gains(speaker: str) -> tuple[float, float]:
        if speaker.startswith("LFE"):
            return 0.35, 0.35
        gain = 1.0 if speaker in ("FL", "FR") else 0.5**0.5
        if speaker.endswith(("L", "LC")):
            return gain, 0.0
        if speaker.endswith(("R", "RC")):
            return 0.0, gain
        return gain, gain

    weights = np.array([gains(speaker) for speaker in speakers], np.float32)
    return weights / weights.sum(axis=0).max()


class MonoDownmix:
    """From (frames, 1 or 2) blocks to a (samples,) signal at ANALYSIS_RATE, of mean 0 and TARGET_RMS."""

    def __init__(self, rate: int, expected_frames: int) -> None:
        self._resampler = None if rate == ANALYSIS_RATE else soxr.ResampleStream(rate, ANALYSIS_RATE, 1)
        self._mono = SampleStore(expected_frames * ANALYSIS_RATE // rate + 1, 1)
        self._dc_offset: np.float32 | None = None
        self._covariance = 0.0
        self._polarity = 0
        self._frames = 0
        self._pending: list[tuple[np.ndarray, list[tuple[float, float]]]] = []
        self._sum = 0.0
        self._sum_of_squares = 0.0

    def append(self, block: np.ndarray) -> None:
        if block.shape[1] == 1:
            self._resample(block[:, 0].copy())
            return
        moments = _moments(block)
        self._covariance += sum(covariance for _, covariance in moments)
        self._pending.append((block, moments))
        self._frames += len(block)
        if self._frames >= _LOOKAHEAD_FRAMES:
            self._combine_pending()

    def finish(self) -> np.ndarray:
        self._combine_pending()
        if self._resampler is not None:
            self._store(self._resampler.resample_chunk(np.empty(0, np.float32), last=True))
        mean = self._sum / max(self._mono.frames, 1)
        variance = self._sum_of_squares / max(self._mono.frames, 1) - mean**2
        gain = TARGET_RMS / variance**0.5 if variance > 1e-40 else 0.0

        def normalise(part: np.ndarray) -> None:
            part -= mean
            part *= gain

        self._mono.apply(normalise)
        return self._mono.finish()[:, 0]

    def close(self) -> None:
        self._mono.close()

    def _resample(self, mixed: np.ndarray) -> None:
        # A DC offset would ring at the resampler's edges, so it is removed first.
        if self._dc_offset is None:
            self._dc_offset = np.float32(mixed.mean(dtype=np.float64))
        mixed -= self._dc_offset
        self._store(mixed if self._resampler is None else self._resampler.resample_chunk(mixed))

    def _store(self, mono: np.ndarray) -> None:
        self._mono.append(mono[:, None])
        self._sum += float(mono.sum(dtype=np.float64))
        self._sum_of_squares += float(np.einsum("i,i", mono, mono, dtype=np.float64))

    def _combine_pending(self) -> None:
        """Each window takes the recording's overall polarity, unless its channels would then cancel."""
        overall = -1 if self._covariance < 0 else 1
        while self._pending:
            block, moments = self._pending.pop(0)
            polarities = [
                -overall if overall * covariance < _ANTIPHASE_CORRELATION * power else overall
                for power, covariance in moments
            ]
            self._resample(self._combine(block, polarities))

    def _combine(self, block: np.ndarray, polarities: list[int]) -> np.ndarray:
        """Left plus or minus right, with a short crossfade where the sign changes."""
        left, right = block.T
        previous = self._polarity or polarities[0]
        self._polarity = polarities[-1]
        if all(polarity == previous for polarity in polarities):
            return left + right if previous > 0 else left - right
        gains = np.full(len(block), self._polarity, np.float32)
        for index, polarity in enumerate(polarities):
            window = gains[index * _POLARITY_FRAMES : (index + 1) * _POLARITY_FRAMES]
            window[:] = polarity
            crossfade = window[:_CROSSFADE_FRAMES]
            crossfade[:] = np.linspace(previous, polarity, len(crossfade))
            previous = polarity
        return left + gains * right


def _moments(block: np.ndarray) -> list[tuple[float, float]]:
    """The two channels' mean variance, and their covariance, in each window of a (frames, 2) block."""
    count = max(len(block) // _POLARITY_FRAMES, 1)
    windows = block[: count * _POLARITY_FRAMES].reshape(count, -1, 2)
    sampled = windows[:, ::7].transpose(0, 2, 1).astype(np.float64, order="C")
    sampled -= sampled.mean(axis=2, keepdims=True)
    products = np.einsum("sat,sbt->sab", sampled, sampled).tolist()
    return [((left + right) / 2, covariance) for (left, covariance), (_, right) in products]
