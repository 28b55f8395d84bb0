import itertools
import json
import runpy
import tracemalloc

import mir_eval
import numpy as np
import pytest

from msa_gui.annotations.model import Annotation, Hierarchy, Segment
from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations
from msa_gui.scoring.scores import HEADLINE_NAMES, export_scores, headline_scores, score

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def random_segments(rng, count, end, gaps=True):
    """On a grid of quarter seconds, so that boundaries fall on frames and on the edges of windows."""
    times = np.sort(rng.choice(np.arange(1, end * 4), count - 1, replace=False)) / 4
    times = [0.0, *times.tolist(), float(end)]
    segments = [Segment(times[n], times[n + 1], str(rng.choice(list("AaBCD")))) for n in range(count)]
    return tuple(each for each in segments if not gaps or each is segments[count // 2] or rng.random() > 0.2)


def arrays(segments, end=None):
    intervals = np.array([(each.start, each.end) for each in segments])
    intervals, labels = mir_eval.util.adjust_intervals(intervals, [each.label for each in segments], 0, end)
    kept = intervals[:, 1] > intervals[:, 0]
    return intervals[kept], [label for label, keep in zip(labels, kept, strict=True) if keep]


def layered(levels):
    return Annotation(levels[0], levels[0][-1].end, hierarchy=Hierarchy(dict(enumerate(levels, 2)), 2))


def test_published_mirex_scores(shared):
    pair = [
        read_annotations(shared / "inputs" / f"mirex-{side}.lab")[0] for side in ("reference", "estimate")
    ]
    published = json.loads((shared / "inputs" / "mirex-scores.json").read_text())
    ours = score(*pair)
    common = ours.keys() & published.keys()
    assert len(common) == 14
    assert {name: ours[name] for name in common} == pytest.approx({name: published[name] for name in common})
    assert (ours["Reference segments"], ours["Estimated segments"]) == (8, 17)
    assert "L-Measure" not in ours


def test_headline_matches_the_corpus_scorer(shared):
    score_track = runpy.run_path(str(shared / "tools" / "score.py"))["score_track"]
    paths = sorted((shared / "corpus").glob("*/*.lab"))[::4]
    for pair in itertools.pairwise(paths):
        ours = headline_scores(*(read_annotations(path)[0].segments for path in pair))
        assert ours == pytest.approx(score_track(*pair)[:3])


@pytest.mark.parametrize("seed", range(25))
def test_flat_scores_match_mir_eval_with_gaps_and_unequal_lengths(seed):
    rng = np.random.default_rng(seed)
    reference, estimate = (random_segments(rng, rng.integers(1, 14), rng.integers(30, 50)) for _ in range(2))
    true = arrays(reference)
    found = arrays(estimate, true[0].max())
    ours = score(Annotation(reference, 50), Annotation(estimate, 50))
    trimmed = [mir_eval.segment.detection(true[0], found[0], window=each, trim=True)[2] for each in (0.5, 3)]
    assert [ours["F-measure@0.5 (trimmed)"], ours["F-measure@3.0 (trimmed)"]] == trimmed
    pairwise = [ours[f"Pairwise {name}"] for name in ("Precision", "Recall", "F-measure")]
    assert pairwise == pytest.approx(mir_eval.segment.pairwise(*true, *found))
    assert [ours["NCE Over"], ours["NCE Under"]] == pytest.approx(mir_eval.segment.nce(*true, *found)[:2])
    coarse = mir_eval.segment.pairwise(*true, *found, frame_size=0.5)[2]
    assert headline_scores(reference, estimate) == pytest.approx([*trimmed, coarse])
    assert export_scores(reference, estimate) == tuple(ours[name] for name in HEADLINE_NAMES)


@pytest.mark.parametrize("seed", range(5))
def test_l_measure_matches_mir_eval(seed):
    rng = np.random.default_rng(seed)
    reference = [random_segments(rng, count, 16, gaps=False) for count in (3, 7)[: 1 + seed % 2]]
    estimate = [random_segments(rng, count, 14 + seed) for count in (2, 5, 9)]
    true, found = (zip(*(arrays(level, 16) for level in side), strict=True) for side in (reference, estimate))
    flat = Annotation(reference[0], 16)
    ours = score(layered(reference) if len(reference) > 1 else flat, layered(estimate))
    expected = mir_eval.hierarchy.lmeasure(*true, *found)
    assert [ours["L-Precision"], ours["L-Recall"], ours["L-Measure"]] == pytest.approx(expected)


def test_an_hour_is_scored_without_a_matrix_of_frames():
    """Its 36,000 frames would make one of 1.3 GB."""
    rng = np.random.default_rng(0)
    reference = random_segments(rng, 200, 3600)
    levels = [random_segments(rng, count, 3600) for count in (17, 67, 300)]
    tracemalloc.start()
    try:
        headline_scores(reference, levels[-1])
        scores = score(Annotation(reference, 3600), layered(levels))
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 16e6
    assert 0 < scores["L-Measure"] < 1


def test_empty_and_tiny_annotations():
    song = (Segment(0, 10, "A"), Segment(10, 20, "B"))
    assert headline_scores(song, song) == (1, 1, 1)
    assert headline_scores((), song) == (0, 0, 0)
    assert headline_scores(song, ())[:2] == (0, 0)
    assert headline_scores((Segment(0, 0.2, "A"),), song) == (0, 0, 0)
    assert np.isfinite(list(score(Annotation(song, 20), Annotation((), 20)).values())).all()
    with pytest.raises(AnnotationError, match="too short"):
        score(Annotation((), 20), Annotation(song, 20))
