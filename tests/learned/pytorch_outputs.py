"""Seeded weights and inputs for the networks, and the script that records what PyTorch makes of them.

python -m tests.learned.pytorch_outputs

Run it after changing a network or a layer. It needs the `train` extra; the test that reads its file does not.
"""

from pathlib import Path
from unittest.mock import patch

import numpy as np

from msa_gui.learned.chord_network import chord_network
from msa_gui.learned.form_network import bar_network, section_network
from msa_gui.learned.layers import load_network
from msa_gui.learned.pulse_network import pulse_network

PATH = Path(__file__).with_suffix(".npz")


def outputs(layers, convert):
    """Of the networks, by name. `layers` makes the layers from weights, and `convert` makes their arrays."""
    rng = np.random.RandomState(0)  # unlike Generator's, its stream never changes

    def random(*shape, scale=1):
        return convert((scale * rng.normal(size=shape)).astype(np.float32))

    def seeded(network):
        shipped = sorted(load_network(network).weights.items())  # only for the names and shapes
        return layers({name: random(*w.shape, scale=0.5 / np.sqrt(w[0].size)) for name, w in shipped})

    form, pulse = seeded("form-1"), seeded("pulse")
    pooling = convert(np.kron(np.eye(4), np.full(10, 0.1)).astype(np.float32))
    bars, *embeddings = bar_network(form, random(40, 40, 22), random(40, 15))
    names, same = section_network(form, *embeddings, pooling, random(4, 4), random(4, 4, 21))
    found = {"bars": bars, "names": names, "same": same, "pulse": pulse_network(pulse, random(300, 42))[::13]}
    return found | {"chords": chord_network(seeded("chords-1"), random(12, 40, 16), random(40, 10))[:, ::7]}


def main():
    import torch

    from resources.training.torch_layers import TorchLayers

    def layers(weights):
        net = TorchLayers()
        net.weights = weights
        return net

    # Training rounds its convolutions to bfloat16 for speed, which would hide small errors here.
    with patch.object(torch.Tensor, "bfloat16", torch.Tensor.float):
        recorded = {name: each.numpy() for name, each in outputs(layers, torch.from_numpy).items()}
    np.savez(PATH, version=str(torch.__version__), **recorded)


if __name__ == "__main__":
    main()
