"""Predicts form from self-similarity matrices. It never sees the audio, so it generalises across timbres."""

from msa_gui.learned.layers import Array, Layers

NAMES = ("Intro", "Verse", "Pre-chorus", "Chorus", "Bridge", "Instrumental", "Outro")
ENSEMBLE = ("form-1", "form-2", "form-3", "form-4")  # trained on different mixtures, and averaged
SECTION, PHRASE, NAME = 0, 1, slice(2, 2 + len(NAMES))  # indices into a bar's logits

_PAIR_WIDTH, _WIDTH, _HEADS = 16, 64, 2
_PAIR_DILATIONS = (1, 2, 4, 8)
_BAR_DILATIONS = ((1, 2, 4), (8, 1), (4, 8, 2, 1))  # stages, with attention between them


def _residual_block(net: Layers, name: str, x: Array, dilation: int) -> Array:
    hidden = net.relu(net.conv1d(name, net.layer_norm(x), _WIDTH, dilation=dilation))
    return x + net.dense(f"{name} out", net.dropout(hidden), _WIDTH)


def _attention(net: Layers, name: str, x: Array, pairs: Array) -> Array:
    """Self-attention over (steps, width), with scores that come from the (steps, steps, channels) `pairs`."""
    scores, normed = net.dense(f"{name} attention", pairs, _HEADS), net.layer_norm(x)
    attended = [net.softmax(3 * scores[:, :, head]) @ normed for head in range(_HEADS)]
    hidden = net.relu(net.dense(name, net.concatenate(normed, *attended), _WIDTH))
    return x + net.dense(f"{name} out", net.dropout(hidden), _WIDTH)


def bar_network(net: Layers, pairs: Array, bars: Array) -> tuple[Array, Array, Array]:
    """(bars, bars, channels) and (bars, channels) to (bars, 9) logits, and embeddings of bars and pairs."""
    pairs = net.relu(net.dense("pairs", pairs, 2 * _PAIR_WIDTH))
    pairs = net.dense("pairs mixed", pairs, _PAIR_WIDTH)
    for depth, dilation in enumerate(_PAIR_DILATIONS):
        pairs = pairs + net.relu(net.conv2d(f"pairs {depth}", pairs, _PAIR_WIDTH, dilation=dilation))
    rows = net.relu(net.dense("rows", pairs, _PAIR_WIDTH))
    diagonal = pairs.diagonal(0, 0, 1).T
    x = net.dense("bars", net.concatenate(diagonal, 3 * rows.mean(1), net.amax(rows, 1), bars), _WIDTH)
    for stage, dilations in enumerate(_BAR_DILATIONS):
        if stage:
            x = _attention(net, f"repeats {stage}", x, pairs)
        for depth, dilation in enumerate(dilations):
            x = _residual_block(net, f"bars {stage} {depth}", x, dilation)
    x = net.layer_norm(x)
    return net.dense("bars out", x, NAME.stop), x, pairs


def section_network(
    net: Layers, bars: Array, pairs: Array, pooling: Array, sections: Array, links: Array
) -> tuple[Array, Array]:
    """(sections, 7) logits of the names, and (sections, sections) logits of being of one type.

    `bars` and `pairs` are the embeddings from `bar_network`. The rest is from `section_inputs`.
    """
    links = net.dense("links", net.concatenate(net.block_means(pooling, pairs), links), _WIDTH)
    x = net.dense("sections", net.concatenate(pooling @ bars, sections), _WIDTH)
    for depth in range(2):
        x = _residual_block(net, f"sections {depth}", x, 1)
        ends = net.dense(f"ends {depth}", net.layer_norm(x), _WIDTH)
        combined = net.concatenate(net.relu(links), ends[:, None] * ends, ends[:, None] + ends)
        hidden = net.relu(net.dense(f"links {depth}", combined, _WIDTH))
        links = links + net.dense(f"links {depth} out", net.dropout(hidden), _WIDTH)
        x = _attention(net, f"kin {depth}", x, links)
    same = net.dense("same out", net.relu(links), 1)[:, :, 0]
    return net.dense("names out", net.layer_norm(x), len(NAMES)), same + same.T
