"""Running the pulse network over a recording of any length."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.learned import pulse_network as network
from msa_gui.learned.layers import sigmoid, softmax, trained
from msa_gui.rhythm.pulse_features import pulse_cues

STEP = 43  # frames between two readings of the tempo: a second

_CHUNK = 120 * STEP  # frames
_MARGIN = 8 * STEP  # beyond what the network heeds


@dataclass(frozen=True, eq=False)
class Heard:
    """Probabilities for each frame, and of each of the network's tempi for each second."""

    beat: np.ndarray
    downbeat: np.ndarray
    triple: np.ndarray  # that bars have three beats
    compound: np.ndarray  # that beats divide in three
    tempi: np.ndarray

    def within(self, span: slice) -> "Heard":
        seconds = np.arange(span.start, span.stop, STEP) // STEP
        return Heard(
            self.beat[span], self.downbeat[span], self.triple[span], self.compound[span], self.tempi[seconds]
        )

    def around(self, times: np.ndarray) -> np.ndarray:
        """(times, 5): the frames near each time."""
        frames = np.round(times * FRAME_RATE).astype(int)[:, None] + np.arange(-2, 3)
        return np.clip(frames, 0, len(self.beat) - 1)


def listen(mel: np.ndarray, cqt: np.ndarray) -> Heard:
    def piece(first: int) -> tuple[np.ndarray, np.ndarray]:
        frames = slice(max(first - _MARGIN, 0), first + _CHUNK + _MARGIN)
        logits = network.pulse_network(trained("pulse"), pulse_cues(mel[frames], cqt[frames]))
        logits = logits[first - frames.start :][:_CHUNK]
        seconds = np.add.reduceat(softmax(logits[:, network.TEMPO]), np.arange(0, len(logits), STEP))
        return sigmoid(logits[:, : network.TEMPO.start]), seconds / seconds.sum(axis=1, keepdims=True)

    marks, tempi = map(np.concatenate, zip(*parallel_map(piece, range(0, len(mel), _CHUNK)), strict=True))
    beat, downbeat = marks[:, network.BEAT], marks[:, network.DOWNBEAT]
    return Heard(beat, downbeat, marks[:, network.TRIPLE], marks[:, network.COMPOUND], tempi)
