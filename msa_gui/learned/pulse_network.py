"""Hears beats, downbeats and the tempo in each frame: a temporal convolutional network."""

import numpy as np

from msa_gui.learned.layers import Array, Layers

TEMPI = np.geomspace(45, 240, 30)  # beats a minute
BEAT, DOWNBEAT, TRIPLE, COMPOUND, TEMPO = 0, 1, 2, 3, slice(4, 4 + len(TEMPI))  # the outputs

_WIDTH = 32
_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 9, 27, 1)


def pulse_network(net: Layers, frames: Array) -> Array:
    """(frames, outputs) logits."""
    x = net.along_time("in", frames, _WIDTH)
    for depth, dilation in enumerate(_DILATIONS):
        heard = net.relu(net.along_time(f"time {depth}", x, _WIDTH, taps=5, dilation=dilation))
        x = x + net.dense(f"time {depth} out", heard, _WIDTH)
    return net.dense("out", net.relu(x), TEMPO.stop)
