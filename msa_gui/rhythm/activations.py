"""Beat, downbeat, metre and tempo activations: the pulse network, run in chunks."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.learned import pulse_network as network
from msa_gui.learned.layers import load_network, sigmoid, softmax
from msa_gui.rhythm.pulse_features import pulse_features

TEMPO_HOP = 43  # frames between tempo estimates: a second

_CHUNK = 120 * TEMPO_HOP  # frames
_MARGIN = 8 * TEMPO_HOP  # about the network's receptive field, on each side


@dataclass(frozen=True, eq=False)
class BeatActivations:
    """Probabilities, each (frames,) except for `tempi`."""

    beat: np.ndarray
    downbeat: np.ndarray
    triple: np.ndarray  # that bars have three beats
    compound: np.ndarray  # that beats divide in three
    tempi: np.ndarray  # (seconds, 30): of each of the network's TEMPI

    def sliced(self, span: slice) -> "BeatActivations":
        seconds = np.arange(span.start, span.stop, TEMPO_HOP) // TEMPO_HOP
        by_frame = self.beat[span], self.downbeat[span], self.triple[span], self.compound[span]
        return BeatActivations(*by_frame, self.tempi[seconds])

    def frames_near(self, times: np.ndarray) -> np.ndarray:
        """(times, 5): the frames around each time in seconds."""
        frames = np.round(times * FRAME_RATE).astype(int)[:, None] + np.arange(-2, 3)
        return np.clip(frames, 0, len(self.beat) - 1)


def beat_activations(mel: np.ndarray, cqt: np.ndarray) -> BeatActivations:
    def chunk(first: int) -> tuple[np.ndarray, np.ndarray]:
        frames = slice(max(first - _MARGIN, 0), first + _CHUNK + _MARGIN)
        logits = network.pulse_network(load_network("pulse"), pulse_features(mel[frames], cqt[frames]))
        logits = logits[first - frames.start :][:_CHUNK]
        seconds = np.add.reduceat(softmax(logits[:, network.TEMPO]), np.arange(0, len(logits), TEMPO_HOP))
        return sigmoid(logits[:, : network.TEMPO.start]), seconds / seconds.sum(axis=1, keepdims=True)

    by_frame, tempi = map(np.concatenate, zip(*parallel_map(chunk, range(0, len(mel), _CHUNK)), strict=True))
    beat, downbeat = by_frame[:, network.BEAT], by_frame[:, network.DOWNBEAT]
    return BeatActivations(beat, downbeat, by_frame[:, network.TRIPLE], by_frame[:, network.COMPOUND], tempi)
