import threading
from dataclasses import replace
from itertools import combinations, pairwise

import jams
import mir_eval
import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import msa_gui
from msa_gui.annotations.model import Beats
from msa_gui.audio import demo
from msa_gui.concurrency import Cancelled, cancellable
from msa_gui.document.opening import open_song
from msa_gui.features import beat_sync, harmonic
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES, METHODS
from msa_gui.pipeline.parameters import SPECS, Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Branch, Runner
from msa_gui.scoring.scores import headline_scores


@pytest.fixture(scope="module")
def run(demo_song):
    """Computes one stage of a plan, and says which stages that took."""
    runner, song = Runner(), song_stage(lambda: demo_song, "")

    def run(pick=lambda plan: plan.hierarchy, given_beats=None, **parameters):
        computed = []
        stage = pick(Plan(song, Parameters(**parameters), given_beats))
        return runner.get(stage, lambda each: computed.append(each.name)), computed

    return run


def test_the_public_names():
    assert sorted(msa_gui.__all__) == [
        "Analysis",
        "Beats",
        "Fit",
        "Hierarchy",
        "Loops",
        "MsaError",
        "Segment",
        "__version__",
        "analyze",
        "fit",
        "loop",
    ]


def test_the_default_finds_and_names_the_demos_form(demo_path):
    found = msa_gui.analyze(demo_path).segments()
    assert [(each.label, each.suggestion) for each in found] == [
        (each.label, each.suggestion) for each in demo.FORM
    ]
    assert [each.start for each in found] == pytest.approx([each.start for each in demo.FORM], abs=0.05)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_gives_whole_levels(run, demo_song, method):
    hierarchy, _ = run(method=method)
    assert list(hierarchy.levels) == list(range(2, 11))
    for m, level in hierarchy.levels.items():
        assert (level[0].start, level[-1].end) == (0, demo_song.duration)
        assert all(first.start < first.end == second.start for first, second in pairwise(level))
        assert len({each.label for each in level} - {"silence"}) <= m


@pytest.mark.parametrize("method", ["fused", "laplacian", "ridge", "elastic-net", "l1", "low-rank", "sdm"])
def test_five_types_resemble_the_form(run, method):
    assert headline_scores(demo.FORM, run(method=method)[0].levels[5]).pairwise > 0.6


@pytest.mark.parametrize("method", ["fused", "laplacian", "l1"])
def test_the_result_is_the_same_each_time_and_from_the_cache(short_path, method):
    results = [msa_gui.analyze(short_path, method=method, cache=cache) for cache in (False, True, True)]
    assert results[0].hierarchy == results[1].hierarchy == results[2].hierarchy
    assert np.array_equal(results[0].beats.times, results[2].beats.times)


@pytest.mark.parametrize(
    ("base", "change", "recomputed"),
    [
        ({"method": "laplacian"}, {"max_level": 12}, {"sections"}),
        ({"method": "laplacian"}, {"window": 9}, {"graph", "spectrum", "sections"}),
        ({"method": "laplacian"}, {"ridge_atm": 2, "tau": 0.3}, set()),
        ({"method": "ridge"}, {"tau": 0.3}, {"tau", "sections"}),
        ({"method": "ridge"}, {"gabor": False}, {"affinity", "spectrum", "tau", "sections"}),
        ({"method": "ridge"}, {"ridge_mfcc": 2}, {"mfcc", "affinity", "spectrum", "tau", "sections"}),
    ],
)
def test_a_change_recomputes_only_what_depends_on_it(run, base, change, recomputed):
    run(**base)
    assert {name.split()[-1].split(".")[0] for name in run(**base, **change)[1]} == recomputed


@pytest.mark.parametrize("name", SPECS)
def test_every_parameter_reaches_a_stage(demo_song, name):
    def keys(parameters):
        variants = (
            [parameters] if name == "method" else [replace(parameters, method=each) for each in METHODS]
        )
        return [Plan(song_stage(lambda: demo_song, ""), each).hierarchy.key for each in variants]

    base, spec = Parameters(features=("mfcc", "chroma", "atm")), SPECS[name]
    others = {"switch": not getattr(base, name), "features": "mfcc", "weights": (1, 1, 1)}
    limit = spec.low if getattr(base, name) == spec.high else spec.high
    other = spec.choices[-1] if spec.choices else others.get(spec.kind, limit)
    assert keys(replace(base, **{name: other})) != keys(base)


@pytest.mark.parametrize(
    "bad",
    [
        {"method": "magic"}, {"features": "mfcc,tempo"}, {"features": ()}, {"max_level": 21}, {"window": 2.5},
        {"tau": float("nan")}, {"gabor": "no"}, {"elastic_net_atm": (1, 2)}, {"colour": 1}, {"window": None},
    ],
)  # fmt: skip
def test_a_bad_parameter_is_named(bad):
    with pytest.raises(msa_gui.MsaError, match=next(iter(bad))):
        msa_gui.analyze("never read.wav", **bad)


def test_corrections_apply_to_found_and_to_imported_beats(run):
    def beats(**options):
        return run(lambda plan: plan.beats, **options)[0]

    theirs = Beats(np.arange(0.25, 200, 0.75), np.arange(267) % 3 + 1)
    assert beats(tempo_factor=2).tempo == pytest.approx(240, abs=1)
    assert beats(metre=3).metre == 3
    assert (beats(given_beats=theirs).tempo, beats(given_beats=theirs).metre) == (80, 3)
    assert beats(given_beats=theirs).times[-1] < 112
    assert beats(given_beats=theirs, downbeat_shift=1).downbeats[:2].tolist() == [1, 3.25]
    assert beats(given_beats=theirs, tempo_factor=0.5).tempo == 40
    assert beats(given_beats=theirs, metre=4).metre == 4
    assert beats(given_beats=Beats(demo.BEATS.times, 0 * demo.BEATS.positions)).downbeats[1] == 2


@pytest.mark.parametrize("shift", [-5, -1, 1, 2, 3, 6])
def test_shifted_bars_go_on_counting_where_the_last_bar_is_incomplete(run, shift):
    theirs = Beats(np.arange(41) / 2, np.arange(41) % 4 + 1)
    shifted = run(lambda plan: plan.beats, given_beats=theirs, downbeat_shift=shift)[0]
    assert shifted.positions.tolist() == [(beat - shift) % 4 + 1 for beat in range(41)]


def test_pooling_bounds_the_matrices_and_says_so(demo_song, monkeypatch):
    monkeypatch.setattr(beat_sync, "MAX_COLUMNS", 60)
    plan, runner = Plan(song_stage(lambda: demo_song, ""), Parameters()), Runner()
    assert len(runner.get(plan.matrix("ridge", "mfcc"))) <= 60
    assert "groups of 4" in runner.get(plan.notes)[0]


def test_cancelled_work_stops_and_can_be_run_again(demo_song):
    plan, runner, stop = Plan(song_stage(lambda: demo_song, ""), Parameters()), Runner(), threading.Event()
    with pytest.raises(Cancelled), cancellable(stop):
        runner.get(plan.hierarchy, lambda stage: stage.name == "spectra" and stop.set())
    assert runner.get(plan.hierarchy).levels


@pytest.mark.parametrize(
    "name",
    [
        "spectra", "cqt", "harmonic cqt", "cochleagram", "beats", "beat atm", "fused", "laplacian sections",
        "elastic-net atm", "l1 atm", "low-rank atm",
    ],
)  # fmt: skip
def test_each_long_stage_hears_of_a_cancel_before_it_ends(run, demo_song, name, monkeypatch):
    def find(stage):
        parts = [stage.function(())] if isinstance(stage, Branch) else stage.inputs
        return [stage] if stage.name == name else [each for part in parts for each in find(part)]

    monkeypatch.setattr(harmonic, "_load_separator", lambda: np.copy)  # librosa's compiles for ten seconds
    song = song_stage(lambda: demo_song, "")
    plans = [Plan(song, Parameters(method=method, harmonic=name == "harmonic cqt")) for method in METHODS]
    stage = next(each for plan in plans for each in find(plan.hierarchy))
    inputs = [run(lambda _, each=each: each)[0] for each in stage.inputs]
    stop = threading.Event()
    stop.set()
    with pytest.raises(Cancelled), cancellable(stop):
        stage.function(*inputs, **stage.options)


def test_any_set_of_features_is_its_own_affinity_and_tau_sets_the_suggestion(run):
    sets = [each for count in (1, 2, 3) for each in combinations(FEATURES, count)]
    affinities = [run(lambda plan, each=each: plan.cut_affinity("ridge", each))[0] for each in sets]
    assert len({each.tobytes() for each in affinities}) == 7
    assert run(method="ridge", tau=0.05)[0].suggested != run(method="ridge", tau=0.95)[0].suggested


@pytest.mark.parametrize(
    "parameters",
    [
        *({"method": method} for method in AFFINITY_METHODS),
        *({"method": "ridge", "ridge_atm": weight} for weight in (0.01, 0.1, 10)),
        *({"method": "ridge", "features": feature} for feature in FEATURES),
    ],
    ids=str,
)
def test_the_automatic_tau_keeps_k_off_the_limits_whatever_the_weights_and_features(run, parameters):
    hierarchy = run(**parameters)[0]
    assert 3 <= hierarchy.suggested <= len(demo.FORM)
    used = Parameters(**parameters).as_used()
    tau = run(lambda plan: plan.tau(used["method"], tuple(used["features"])), **parameters)[0]
    assert run(**parameters, tau=tau)[0] == hierarchy


def test_blas_keeps_to_one_thread_during_an_analysis(short_path):
    counts = set()
    with threadpool_limits(2):
        open_song(
            short_path,
            Parameters(),
            cache=False,
            on_start=lambda _: counts.update(
                each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"
            ),
        )
    assert counts == {1}


def test_exports_are_read_by_mir_eval_and_jams(demo_path, tmp_path):
    analysis = msa_gui.analyze(demo_path, method="ridge", ridge_mfcc=0.5, tau=0.23)
    analysis.export(tmp_path / "song.lab", level=4)
    analysis.export(tmp_path / "song.jams", level=4)
    intervals, labels = mir_eval.io.load_labeled_intervals(str(tmp_path / "song.lab"))
    assert labels == [each.label for each in analysis.segments(4)]
    assert np.allclose(intervals, [(each.start, each.end) for each in analysis.segments(4)], atol=1e-5)
    jam = jams.load(str(tmp_path / "song.jams"), validate=True)
    assert [each.value for each in jam.search(namespace="segment_open")[0].data] == labels
    assert {each.value["level"] for each in jam.search(namespace="multi_segment")[0].data} == set(range(9))
    assert len(jam.search(namespace="^beat$")[0].data) == len(analysis.beats.times)
    assert '"ridge_mfcc": 0.5' in jam.dumps() and '"tau": 0.23' in jam.dumps()
    with pytest.raises(msa_gui.MsaError, match="level must be"):
        analysis.segments(11)
