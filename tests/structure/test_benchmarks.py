"""The benchmarks of the default method patch and import its private names. These run them on one song."""

import numpy as np
import pytest
import soundfile

from msa_gui.features.spectra import RATE
from msa_gui.structure.fused import fused_affinity
from tests.benchmarks import ablation, paper_inputs, varied
from tests.benchmarks.corpus import Annotated
from tests.structure.synthetic_songs import Song

SONG = Song("ABAB", 160, seed=3, metre=3)


@pytest.fixture(scope="module")
def annotated(tmp_path_factory):
    stem = tmp_path_factory.mktemp("corpus") / "song"
    soundfile.write(stem.with_suffix(".wav"), SONG.sound(), RATE)
    stem.with_suffix(".lab").write_text("".join(f"{e.start}\t{e.end}\t{e.label}\n" for e in SONG.sections))
    return Annotated(stem.parent, stem.with_suffix(".wav"), stem)


def test_every_ablation_runs_and_those_of_inputs_reach_the_network(annotated, monkeypatch):
    affinities = []

    def hierarchy(*inputs, run=ablation.fused_hierarchy):
        affinities.append(fused_affinity(*inputs)[0])
        return run(*inputs)

    monkeypatch.setattr(ablation, "fused_hierarchy", hierarchy)
    monkeypatch.setattr(ablation, "corpus_scores", lambda annotated, segments: [len(segments)] * 5)
    assert list(ablation.measure(annotated)) == list(ablation.WITHOUT)
    whole, *without_inputs = affinities[:6]
    assert not any(np.array_equal(whole, each) for each in without_inputs)


def test_the_papers_affinities_become_features_of_boundaries_and_of_pairs(annotated):
    for truth, logits, features in paper_inputs.measure(annotated):
        assert 0 < truth.sum() < len(truth) == len(logits)
        assert list(features) == list(paper_inputs.AFFINITIES)
        assert all(len(each) == len(truth) and np.isfinite(each).all() for each in features.values())


@pytest.mark.parametrize("copy", range(3))
def test_a_varied_copy_keeps_its_boundaries_on_the_sound(copy):
    mono = np.zeros(20 * RATE, np.float32)
    mono[8 * RATE] = 1
    sound, rows = varied.varied(mono, [(0, 8, "A"), (8, 20, "B")], copy, np.random.default_rng(copy))
    click, end = np.abs(sound).argmax() / RATE, len(sound) / RATE
    assert abs(click - 8) > 0.1
    assert np.allclose([row[:2] for row in rows], [(0, click), (click, end)], atol=0.01)
