"""Silence or applause around the music, and silence inside it. `loudness` is (frames,) in dB."""

from dataclasses import dataclass, replace

import numpy as np

from msa_gui.annotations.model import SILENCE, Beats, Segment, Segments
from msa_gui.features.beat_sync import runs
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra
from msa_gui.rhythm.sustained_pitch import has_sustained_pitch
from msa_gui.structure.fused.grid import MIN_SECONDS

_GAP_LOUDNESS = -70  # dB: inside the music, only this tells a gap from a pianissimo
NOISE_LOUDNESS = -40  # dB: non-music louder than this is noise, not silence
_MIN_SOUND_SECONDS = 0.5  # a briefer sound, alone at an end of the recording, is a click


def _passages(sounding: np.ndarray, min_seconds: float) -> np.ndarray:
    """(passages, 2) frames: sound of `min_seconds` or more, separated by silence as long as a section."""
    joined = sounding.copy()
    for first, stop in runs(~sounding):
        if first and stop < len(sounding) and stop - first < MIN_SECONDS * FRAME_RATE:
            joined[first:stop] = True
    found = runs(joined)
    return found[found[:, 1] - found[:, 0] >= min_seconds * FRAME_RATE]


def music_span(loudness: np.ndarray, cqt: np.ndarray, beats: Beats, duration: float) -> tuple[float, float]:
    """The music's start and end in seconds. Silence or applause too brief to be a section counts as music."""
    sounding = loudness > SILENT_LOUDNESS
    if beats.has_pulse and len(beats.times):
        times = np.arange(len(loudness)) / FRAME_RATE
        for beyond in (times < beats.times[0], times > beats.times[-1] + 1):
            sounding[beyond] &= has_sustained_pitch(cqt, times[beyond])
    passages = _passages(sounding, _MIN_SOUND_SECONDS)
    if not len(passages):
        return 0.0, duration
    start, end = float(passages[0, 0] / FRAME_RATE), float(passages[-1, 1] / FRAME_RATE)
    return (start if start >= MIN_SECONDS else 0.0, end if duration - end >= MIN_SECONDS else duration)


def with_noise_named(level: Segments, loudness: np.ndarray) -> Segments:
    def named(each: Segment) -> Segment:
        frames = slice(int(each.start * FRAME_RATE), int(each.end * FRAME_RATE) + 1)
        noisy = each.label == SILENCE and np.median(loudness[frames]) > NOISE_LOUDNESS
        return replace(each, suggestion="Noise") if noisy else each

    return tuple(map(named, level))


@dataclass(frozen=True, eq=False)
class Gaps:
    """Silences inside the music, as between tracks. Left in, they would be the best repeats of all."""

    frames: np.ndarray  # (gaps, 2)

    @classmethod
    def find(cls, loudness: np.ndarray, span: tuple[float, float]) -> "Gaps":
        passages = _passages(loudness > SILENT_LOUDNESS, MIN_SECONDS)
        between = passages.ravel()[1:-1].reshape(-1, 2)
        seconds = between / FRAME_RATE
        between = between[(seconds[:, 0] >= span[0] + MIN_SECONDS) & (seconds[:, 1] <= span[1] - MIN_SECONDS)]
        return cls(between[[np.median(loudness[first:stop]) < _GAP_LOUDNESS for first, stop in between]])

    @property
    def lengths(self) -> np.ndarray:
        return (self.frames[:, 1] - self.frames[:, 0]) / FRAME_RATE

    @property
    def joins(self) -> np.ndarray:
        """(gaps,) seconds: where the gaps were, in the time of the music without them."""
        return self.frames[:, 1] / FRAME_RATE - np.cumsum(self.lengths)

    def _removed_seconds(self, count: np.ndarray) -> np.ndarray:
        return np.insert(np.cumsum(self.lengths), 0, 0)[count]

    def removed(self, spectra: Spectra, cqt: np.ndarray, beats: Beats) -> tuple[Spectra, np.ndarray, Beats]:
        """The music with its gaps taken out."""
        if not len(self.frames):
            return spectra, cqt, beats
        left_out = np.concatenate([np.arange(*gap) for gap in self.frames])
        kept = {name: np.delete(rows, left_out, axis=0) for name, rows in vars(spectra).items()}
        passed, inside = np.divmod(np.searchsorted(self.frames.ravel() / FRAME_RATE, beats.times), 2)
        times = beats.times - self._removed_seconds(passed)
        beats = replace(beats, times=times[inside == 0], positions=beats.positions[inside == 0])
        return Spectra(**kept), np.delete(cqt, left_out, axis=0), beats

    def restored(self, edges: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Edges that include the joins, in the recording's seconds; and where gap columns were inserted."""
        indices = np.searchsorted(edges, self.joins)
        moved = edges + self._removed_seconds(np.searchsorted(self.joins, edges, side="right"))
        return np.insert(moved, indices, self.frames[:, 0] / FRAME_RATE), indices
