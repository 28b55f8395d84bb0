"""From the channels of a recording to stereo for playing, and to mono for analysis."""

from collections.abc import Sequence

import numpy as np
import soxr

from msa_gui.audio.decode.buffers import SampleStore
from msa_gui.audio.song import ANALYSIS_RATE

TARGET_RMS = 0.1
_POLARITY_FRAMES = 1 << 15
_CANCELLING = -0.9  # the correlation at which a sum of channels has lost 10 dB
_LOOKAHEAD_FRAMES = 1 << 22  # so that a wide intro does not decide the polarity alone
_SWITCH_FRAMES = 1024


def stereo_weights(speakers: Sequence[str]) -> np.ndarray:
    """The (channels, 2) matrix that mixes speakers, as FFmpeg names them, to stereo without clipping."""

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


class MonoMix:
    """Builds the signal for analysis from blocks of one or two channels."""

    def __init__(self, rate: int, expected_frames: int) -> None:
        self._resampler = None if rate == ANALYSIS_RATE else soxr.ResampleStream(rate, ANALYSIS_RATE, 1)
        self._mono = SampleStore(expected_frames * ANALYSIS_RATE // rate + 1, 1)
        self._offset: np.float32 | None = None
        self._covariance = 0.0
        self._polarity = 0
        self._frames = 0
        self._waiting: list[tuple[np.ndarray, list[tuple[float, float]]]] = []
        self._length = 0
        self._sum = 0.0
        self._sum_of_squares = 0.0

    def append(self, block: np.ndarray) -> None:
        if block.shape[1] == 1:
            self._resample(block[:, 0].copy())
            return
        moments = _moments(block)
        self._covariance += sum(shared for _, shared in moments)
        self._waiting.append((block, moments))
        self._frames += len(block)
        if self._frames >= _LOOKAHEAD_FRAMES:
            self._combine_waiting()

    def finish(self) -> np.ndarray:
        self._combine_waiting()
        if self._resampler is not None:
            self._keep(self._resampler.resample_chunk(np.empty(0, np.float32), last=True))
        mean = self._sum / max(self._length, 1)
        variance = self._sum_of_squares / max(self._length, 1) - mean**2
        gain = TARGET_RMS / variance**0.5 if variance > 1e-40 else 0.0

        def level(part: np.ndarray) -> None:
            part -= mean
            part *= gain

        self._mono.change(level)
        return self._mono.finish()[:, 0]

    def close(self) -> None:
        self._mono.close()

    def _resample(self, mixed: np.ndarray) -> None:
        # An offset left in until the end would ring at the resampler's edges.
        if self._offset is None:
            self._offset = np.float32(mixed.mean(dtype=np.float64))
        mixed -= self._offset
        self._keep(mixed if self._resampler is None else self._resampler.resample_chunk(mixed))

    def _keep(self, mono: np.ndarray) -> None:
        self._mono.append(mono[:, None])
        self._length += len(mono)
        self._sum += float(mono.sum(dtype=np.float64))
        self._sum_of_squares += float(np.einsum("i,i", mono, mono, dtype=np.float64))

    def _combine_waiting(self) -> None:
        """Each stretch gets the recording's prevailing polarity, unless that would cancel it."""
        prevailing = -1 if self._covariance < 0 else 1
        while self._waiting:
            block, moments = self._waiting.pop(0)
            polarities = [
                -prevailing if prevailing * shared < _CANCELLING * power else prevailing
                for power, shared in moments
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
            stretch = gains[index * _POLARITY_FRAMES : (index + 1) * _POLARITY_FRAMES]
            stretch[:] = polarity
            switch = stretch[:_SWITCH_FRAMES]
            switch[:] = np.linspace(previous, polarity, len(switch))
            previous = polarity
        return left + gains * right


def _moments(block: np.ndarray) -> list[tuple[float, float]]:
    """The mean variance of the two channels, and their covariance, in each stretch."""
    count = max(len(block) // _POLARITY_FRAMES, 1)
    stretches = block[: count * _POLARITY_FRAMES].reshape(count, -1, 2)
    sampled = stretches[:, ::7].transpose(0, 2, 1).astype(np.float64, order="C")
    sampled -= sampled.mean(axis=2, keepdims=True)
    products = np.einsum("sat,sbt->sab", sampled, sampled).tolist()
    return [((left + right) / 2, shared) for (left, shared), (_, right) in products]
