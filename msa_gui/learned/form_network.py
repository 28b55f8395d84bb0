"""Finds the form from how alike a song's bars are. It never hears the sound itself, so it carries over."""

from msa_gui.learned.layers import Array, Layers

NAMES = ("Intro", "Verse", "Pre-chorus", "Chorus", "Bridge", "Instrumental", "Outro")
MEMBERS = ("form-1", "form-2", "form-3", "form-4")  # each learnt from another mixture, and they are averaged
SECTION, PHRASE, NAME = 0, 1, slice(2, 2 + len(NAMES))  # the outputs for a bar

_PAIR_WIDTH, _WIDTH, _HEADS = 16, 64, 2
_PAIR_DILATIONS = (1, 2, 4, 8)
_BAR_DILATIONS = ((1, 2, 4), (8, 1), (4, 8, 2, 1))  # between them, each bar consults its repeats


def _block(net: Layers, name: str, x: Array, dilation: int) -> Array:
    heard = net.relu(net.along_time(name, net.standardised(x), _WIDTH, dilation=dilation))
    return x + net.dense(f"{name} out", net.dropout(heard), _WIDTH)


def _consult(net: Layers, name: str, x: Array, pairs: Array) -> Array:
    """Each step takes in the steps that `pairs` points it to, and how it differs from them."""
    attention, own = net.dense(f"{name} attention", pairs, _HEADS), net.standardised(x)
    others = [net.softmax(3 * attention[:, :, head]) @ own for head in range(_HEADS)]
    heard = net.relu(net.dense(name, net.joined(own, *others), _WIDTH))
    return x + net.dense(f"{name} out", net.dropout(heard), _WIDTH)


def bar_network(net: Layers, pairs: Array, bars: Array) -> tuple[Array, Array, Array]:
    """Each bar's logits, and what was made of the bars and of their pairs."""
    pairs = net.relu(net.dense("pairs", pairs, 2 * _PAIR_WIDTH))
    pairs = net.dense("pairs mixed", pairs, _PAIR_WIDTH)
    for depth, dilation in enumerate(_PAIR_DILATIONS):
        pairs = pairs + net.relu(net.over_pairs(f"pairs {depth}", pairs, _PAIR_WIDTH, dilation=dilation))
    rows = net.relu(net.dense("rows", pairs, _PAIR_WIDTH))
    own = pairs.diagonal(0, 0, 1).T
    x = net.dense("bars", net.joined(own, 3 * rows.mean(1), net.greatest(rows, 1), bars), _WIDTH)
    for stage, dilations in enumerate(_BAR_DILATIONS):
        if stage:
            x = _consult(net, f"repeats {stage}", x, pairs)
        for depth, dilation in enumerate(dilations):
            x = _block(net, f"bars {stage} {depth}", x, dilation)
    x = net.standardised(x)
    return net.dense("bars out", x, NAME.stop), x, pairs


def section_network(
    net: Layers, bars: Array, pairs: Array, shares: Array, sections: Array, links: Array
) -> tuple[Array, Array]:
    """Logits of each section's name, and of each two being of one type.

    `bars` and `pairs` come from `bar_network`, and `shares` is (sections, bars) with rows that sum to 1.
    """
    links = net.dense("links", net.joined(net.block_means(shares, pairs), links), _WIDTH)
    x = net.dense("sections", net.joined(shares @ bars, sections), _WIDTH)
    for depth in range(2):
        x = _block(net, f"sections {depth}", x, 1)
        own = net.dense(f"ends {depth}", net.standardised(x), _WIDTH)
        both = net.joined(net.relu(links), own[:, None] * own, own[:, None] + own)
        heard = net.relu(net.dense(f"links {depth}", both, _WIDTH))
        links = links + net.dense(f"links {depth} out", net.dropout(heard), _WIDTH)
        x = _consult(net, f"kin {depth}", x, links)
    same = net.dense("same out", net.relu(links), 1)[:, :, 0]
    return net.dense("names out", net.standardised(x), len(NAMES)), same + same.T
