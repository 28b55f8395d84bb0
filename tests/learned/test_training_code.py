"""Training is too slow to run in a test, and needs PyTorch. These keep it in step with the package."""

import importlib
import inspect
import json
import pkgutil
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import numpy as np
import pytest

import resources.training
from msa_gui.learned import layers
from msa_gui.learned.chord_network import CHORD, chord_network
from msa_gui.learned.form_network import NAME, bar_network
from msa_gui.learned.layers import Layers, load_network
from msa_gui.learned.pulse_network import TEMPO, pulse_network
from msa_gui.structure.fused.inputs import bar_inputs, pair_inputs
from resources.training import recordings
from resources.training.quantisation import save_weights


@pytest.fixture(scope="module")
def training():
    """Every module of resources/training/, imported with a stand-in for PyTorch."""
    names = [each.name for each in pkgutil.iter_modules(resources.training.__path__)]
    with pytest.MonkeyPatch.context() as patch:
        for name in "torch", "torch.nn":
            patch.setitem(sys.modules, name, MagicMock())
        return SimpleNamespace(**{n: importlib.import_module(f"resources.training.{n}") for n in names})


def test_the_torch_layers_override_every_layer_and_nothing_else(training):
    def signatures(cls):
        return {name: inspect.signature(each) for name, each in vars(cls).items() if name[0] != "_"}

    assert signatures(training.torch_layers.TorchLayers) == signatures(Layers)


def test_a_synthesised_song_becomes_examples_that_the_networks_take(training, tmp_path):
    sections = [[16 * at, 16 * at + 16, ["verse", "chorus"][at % 2]] for at in range(5)]
    (tmp_path / "forms").mkdir()
    (tmp_path / "forms" / "harmonix.jsonl").write_text(json.dumps({"sections": sections}))
    (tmp_path / "forms" / "salami.jsonl").write_text("")
    recordings.record(tmp_path, tmp_path, "song-0000")
    training.pulse.prepare(tmp_path, "song-0000")
    training.form.prepare(tmp_path, "song-0000")
    pulse, form = (dict(np.load(tmp_path / each / "song-0000.npz")) for each in ("pulse", "form"))
    rng = np.random.default_rng(0)

    features, targets = training.pulse._excerpt(pulse, rng)
    assert pulse_network(load_network("pulse"), features).shape == (len(targets), TEMPO.stop)
    example = training.form._augmented(form, rng)
    logits, *_ = bar_network(load_network("form-1"), pair_inputs(example.bars), bar_inputs(example.bars))
    assert logits.shape == (len(example.section), NAME.stop)


def test_composed_chords_become_an_excerpt_in_which_the_network_hears_its_labels(training, tmp_path):
    song = training.chord_examples.make_example(tmp_path, "composed-0001")
    pitches, beats, classes, *_ = training.chords.excerpt(song, np.random.default_rng(0), 64)
    roots = chord_network(load_network("chords-1"), pitches, beats)[:, :, CHORD].max(axis=2).argmax(axis=0)
    assert np.mean(roots == classes.argmax(axis=1) // CHORD.stop) > 0.6


def test_saved_weights_load_to_within_half_a_step(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    weights = {"w": rng.uniform(-1, 1, (6, 4, 1, 3)), "w bias": rng.uniform(-1, 1, 6)}
    save_weights(weights, tmp_path / "toy.npz")
    monkeypatch.setattr(layers, "FOLDER", tmp_path)
    loaded = load_network.__wrapped__("toy").weights
    for name, each in weights.items():
        np.testing.assert_allclose(loaded[name], each, atol=0.5 / 127)
