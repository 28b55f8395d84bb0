"""A temporal convolutional network that predicts beats, downbeats, metre and tempo in each frame."""

import numpy as np

from msa_gui.learned.layers import Array, Layers

TEMPI = np.geomspace(45, 240, 30)  # BPM
BEAT, DOWNBEAT, TRIPLE, COMPOUND, TEMPO = 0, 1, 2, 3, slice(4, 4 + len(TEMPI))  # the outputs

_WIDTH = 32
_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 9, 27, 1)


def pulse_network(net: Layers, frames: Array) -> Array:
    """(frames, 42) features to (frames, 34) logits."""
    x = net.conv1d("in", frames, _WIDTH)
    for depth, dilation in enumerate(_DILATIONS):
        hidden = net.relu(net.conv1d(f"time {depth}", x, _WIDTH, taps=5, dilation=dilation))
        x = x + net.dense(f"time {depth} out", hidden, _WIDTH)
    return net.dense("out", net.relu(x), TEMPO.stop)
