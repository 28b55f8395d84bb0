import zipfile

import numpy as np
import pytest
from scipy import signal, special

from msa_gui.learned.layers import FOLDER, Layers, load_network, sigmoid, softmax
from msa_gui.learned.pulse_network import BEAT, pulse_network
from msa_gui.rhythm import activations
from msa_gui.rhythm.pulse_features import pulse_features
from tests.learned import pytorch_outputs
from tests.rhythm.drum_machine import analysed, beat_times, counted, play

RNG = np.random.default_rng(0)


def random(*shape):
    return RNG.normal(size=shape).astype(np.float32)


def dilated(kernel, dilation):
    spread = np.zeros([(size - 1) * dilation + 1 for size in kernel.shape])
    spread[(slice(None, None, dilation),) * kernel.ndim] = kernel
    return spread


@pytest.mark.parametrize(("steps", "taps", "dilation"), [(50, 3, 1), (50, 5, 4), (3, 5, 8), (1, 3, 2)])
def test_conv1d_equals_scipys(steps, taps, dilation):
    x, weight, bias = random(steps, 4), random(6, 4, 1, taps), random(6)
    found = Layers({"w": weight, "w bias": bias}).conv1d("w", x, 6, taps=taps, dilation=dilation)
    expected = [
        sum(signal.correlate(x[:, c], dilated(row[c, 0], dilation), "same") for c in range(4))
        for row in weight
    ]
    np.testing.assert_allclose(found, np.transpose(expected) + bias, atol=1e-4)


@pytest.mark.parametrize(("size", "dilation"), [(20, 1), (20, 4), (5, 8), (1, 2)])
def test_conv2d_equals_scipys(size, dilation):
    x, weight, bias = random(size, size, 3), random(5, 3, 3, 3), random(5)
    found = Layers({"w": weight, "w bias": bias}).conv2d("w", x, 5, dilation=dilation)
    expected = [
        sum(signal.correlate(x[..., c], dilated(row[c], dilation), "same") for c in range(3))
        for row in weight
    ]
    np.testing.assert_allclose(found, np.dstack(expected) + bias, atol=1e-4)


def test_the_circular_convolution_equals_scipys():
    x, weight, bias = random(12, 7, 3), random(5, 3, 12, 1), random(5)
    found = Layers({"w": weight, "w bias": bias}).circular("w", x, 5)
    twice = np.concatenate([x, x[:-1]]).transpose(2, 0, 1)
    expected = [signal.correlate(twice, row, "valid")[0] for row in weight]
    np.testing.assert_allclose(found, np.dstack(expected) + bias, atol=1e-4)


def test_probabilities_equal_scipys_even_far_out():
    x = 300 * random(7, 5)
    with np.errstate(over="raise"):
        np.testing.assert_allclose(sigmoid(x), special.expit(x), atol=1e-6)
        np.testing.assert_allclose(softmax(x), special.softmax(x, axis=1), atol=1e-6)


def test_the_weights_are_under_two_megabytes_of_plain_numbers():
    files = list(FOLDER.glob("*.npz"))
    assert len(files) >= 2 and sum(each.stat().st_size for each in files) < 2_000_000
    for each in files:
        assert all(name.endswith(".npy") for name in zipfile.ZipFile(each).namelist())
        assert all(np.isfinite(array).all() for array in load_network(each.stem).weights.values())


def test_activations_in_chunks_equal_those_of_the_whole(monkeypatch):
    monkeypatch.setattr(activations, "_CHUNK", 12 * activations.TEMPO_HOP)
    spectra, cqt, _ = analysed(play(beat_times([120] * 80), counted(*[4] * 20)))
    whole = sigmoid(pulse_network(load_network("pulse"), pulse_features(spectra.mel, cqt))[:, BEAT])
    assert len(whole) > 3 * activations._CHUNK
    np.testing.assert_allclose(activations.beat_activations(spectra.mel, cqt).beat, whole, atol=0.02)


def test_numpy_runs_the_networks_as_pytorch_does():
    with np.load(pytorch_outputs.PATH) as recorded:
        for name, found in pytorch_outputs.outputs(Layers, np.asarray).items():
            assert recorded[name].std() > 0.1
            np.testing.assert_allclose(found, recorded[name], atol=1e-4, err_msg=name)
