"""Predicts chords, bass notes and keys at each beat. All twelve roots share its weights."""

from msa_gui.learned.layers import Array, Layers

ENSEMBLE = ("chords-1", "chords-2")  # trained on different mixtures, and averaged
QUALITIES = ("maj", "min", "7", "maj7", "min7", "sus4", "dim", "hdim7", "dim7")
# Indices into the logits of a pitch class: as a root, as the bass, and as a major or minor tonic. The logit
# of no chord is the mean over the pitch classes.
CHORD, NONE, BASS, KEY = slice(0, 9), 9, 10, slice(11, 13)

_WIDTH, _NARROW = 48, 8
_DILATIONS = (1, 2, 4, 8, 16, 1)


def chord_network(net: Layers, pitches: Array, beats: Array) -> Array:
    """(12, steps, channels) and (steps, channels) to (12, steps, 13) logits."""
    x = net.circular("pitches", pitches, _WIDTH) + net.dense("beats", beats, _WIDTH)
    for depth, dilation in enumerate(_DILATIONS):
        normed = net.layer_norm(x)
        across = net.circular(f"intervals {depth}", net.dense(f"narrow {depth}", normed, _NARROW), _WIDTH)
        hidden = net.relu(across + net.conv1d(f"time {depth}", normed, _WIDTH, dilation=dilation))
        x = x + net.dense(f"time {depth} out", hidden, _WIDTH)
    return net.dense("out", net.layer_norm(x), KEY.stop)
