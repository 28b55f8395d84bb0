"""Beat, downbeat, metre and tempo activations: the pulse network, run in chunks."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.learned import pulse_network as network
from msa_gui.learned.layers import load_network, sigmoid, softmax
from msa_gui.rhythm.pulse_features import band_onsets, pulse_features, register_chroma

TEMPO_HOP = 43  # frames between tempo estimates: a second

_CHUNK = 120 * TEMPO_HOP  # frames
_MARGIN = 8 * TEMPO_HOP  # about the network's receptive field, on each side


@dataclass(frozen=True, eq=False)
class BeatActivations:
    """The network's probabilities, each (frames,) unless said, and the onsets and harmony that it heard."""

    beat: np.ndarray
    downbeat: np.ndarray
    triple: np.ndarray  # that bars have three beats
    compound: np.ndarray  # that beats divide in three
    tempi: np.ndarray  # (seconds, 30): of each of the network's TEMPI
    onsets: np.ndarray  # (frames, 5), standardised, in the bands of `band_flux`
    chroma: np.ndarray  # (frames, 2, 12): of the bass, and above it

    def sliced(self, span: slice) -> "BeatActivations":
        seconds = np.arange(span.start, span.stop, TEMPO_HOP) // TEMPO_HOP
        by_frame = self.beat[span], self.downbeat[span], self.triple[span], self.compound[span]
        return BeatActivations(*by_frame, self.tempi[seconds], self.onsets[span], self.chroma[span])

    def frames_near(self, times: np.ndarray) -> np.ndarray:
        """(times, 5): the frames around each time in seconds."""
        frames = np.round(times * FRAME_RATE).astype(int)[:, None] + np.arange(-2, 3)
        return np.clip(frames, 0, len(self.beat) - 1)


def beat_activations(mel: np.ndarray, cqt: np.ndarray) -> BeatActivations:
    def chunk(first: int) -> tuple[np.ndarray, ...]:
        frames = slice(max(first - _MARGIN, 0), first + _CHUNK + _MARGIN)
        inner = slice(first - frames.start, first - frames.start + _CHUNK)
        features = pulse_features(mel[frames], cqt[frames])
        logits = network.pulse_network(load_network("pulse"), features)[inner]
        seconds = np.add.reduceat(softmax(logits[:, network.TEMPO]), np.arange(0, len(logits), TEMPO_HOP))
        heard = band_onsets(features[inner]), register_chroma(cqt[frames][inner])
        return sigmoid(logits[:, : network.TEMPO.start]), seconds / seconds.sum(axis=1, keepdims=True), *heard

    by_frame, *rest = map(np.concatenate, zip(*parallel_map(chunk, range(0, len(mel), _CHUNK)), strict=True))
    beat, downbeat = by_frame[:, network.BEAT], by_frame[:, network.DOWNBEAT]
    return BeatActivations(beat, downbeat, by_frame[:, network.TRIPLE], by_frame[:, network.COMPOUND], *rest)
