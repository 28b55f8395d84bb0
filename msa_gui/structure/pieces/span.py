"""Cutting a piece out of its recording, and putting its results back in the recording's time."""

import math
from dataclasses import dataclass, replace

import numpy as np

from msa_gui.annotations.bars import piece_at
from msa_gui.annotations.model import Beats, Hierarchy, Segments
from msa_gui.audio.decode.mixdown import TARGET_RMS
from msa_gui.audio.song import release_pages
from msa_gui.features.spectra import FRAME_RATE, HOP, RATE, Spectra

_MIN_MEAN_SQUARE = 1e-6  # anything quieter is not amplified to the level of analysis


@dataclass(frozen=True)
class Span:
    """In seconds. What is cut out begins on a frame, and is as loud as it would be in a file of its own."""

    start: float
    end: float

    @property
    def _first(self) -> int:
        return math.floor(self.start * FRAME_RATE)

    @property
    def _offset(self) -> float:
        return self._first / FRAME_RATE

    @property
    def duration(self) -> float:
        return self.end - self._offset

    def _rows(self, frames: np.ndarray) -> np.ndarray:
        return frames[min(self._first, len(frames) - 1) :][: 1 + int(self.duration * FRAME_RATE)]

    def cut_mono(self, mono: np.ndarray) -> np.ndarray:
        own = mono[min(self._first * HOP, len(mono) - 1) :][: math.ceil(self.duration * RATE)]
        own = own * _gain(float(np.einsum("i,i", own, own, dtype=np.float64)) / len(own))
        release_pages(mono)
        return own

    def cut_levels(self, decibels: np.ndarray, loudness: np.ndarray) -> np.ndarray:
        """The span's rows of (frames, ...) in dB, normalised by the recording's (frames,) `loudness`."""
        gain = _gain(float(np.mean(10 ** (self._rows(loudness) / 10))))
        return self._rows(decibels) + 20 * math.log10(gain)

    def cut_spectra(self, spectra: Spectra) -> Spectra:
        mel, loudness = (self.cut_levels(each, spectra.loudness) for each in (spectra.mel, spectra.loudness))
        return Spectra(mel, self._rows(spectra.mfcc), self._rows(spectra.chroma), loudness)

    def cut_beats(self, beats: Beats) -> Beats | None:
        """None where too few fall here to be of use."""
        inside = (beats.times >= self.start) & (beats.times < self.end)
        if inside.sum() < 2:
            return None
        firm = piece_at(beats, (self.start + self.end) / 2).beats.firm_bars
        return Beats(beats.times[inside] - self._offset, beats.positions[inside], beats.has_pulse, firm)

    def place_beats(self, beats: Beats) -> Beats:
        return replace(beats, times=np.maximum(beats.times + self._offset, self.start))

    def place_edges(self, edges: np.ndarray) -> np.ndarray:
        return np.concatenate([[self.start], edges[1:-1] + self._offset, [self.end]])

    def place_segments(self, segments: Segments) -> Segments:
        """Of segments that fill the piece."""
        edges = self.place_edges(np.array([0, *(each.end for each in segments)])).tolist()
        return tuple(replace(each, start=edges[at], end=edges[at + 1]) for at, each in enumerate(segments))

    def place_hierarchy(self, hierarchy: Hierarchy) -> Hierarchy:
        return replace(
            hierarchy,
            levels={m: self.place_segments(level) for m, level in hierarchy.levels.items()},
            doubtful=tuple(time + self._offset for time in hierarchy.doubtful),
        )


def _gain(mean_square: float) -> float:
    return TARGET_RMS / math.sqrt(mean_square) if mean_square > _MIN_MEAN_SQUARE else 1.0
