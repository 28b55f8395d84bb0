"""A logistic regression from a passage's chords to its tonic. All twelve tonics share its weights."""

from msa_gui.learned.layers import Array, Layers


def tonic_network(net: Layers, passages: Array) -> Array:
    """(12, passages, channels) to (passages, 12) logits."""
    return net.circular("tonic", passages, 1)[:, :, 0].T
