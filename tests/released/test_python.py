"""The names of docs/python.md, and the objects that each release pickled."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import msa_gui
from tests.released.record import CORRECTED_DEFAULTS, HERE, RELEASES, as_text, recorded, signature_of

LATEST = recorded(RELEASES[-1])


def unpickled(release):
    return pickle.loads((HERE / release / "objects.pickle").read_bytes())


def check_attributes(analysis):
    """Every documented attribute, on an analysis of song.wav."""
    assert isinstance(analysis, msa_gui.Analysis)
    assert (analysis.path, analysis.duration, analysis.warnings) == (Path("song.wav"), 32, ())
    assert (analysis.parameters["method"], analysis.parameters["max_level"]) == ("fused", 4)

    hierarchy, sections = analysis.hierarchy, analysis.segments()
    assert isinstance(hierarchy, msa_gui.Hierarchy) and sorted(hierarchy.levels) == [2, 3, 4]
    assert sections == hierarchy.levels[hierarchy.suggested] and analysis.segments(3) == hierarchy.levels[3]
    assert hierarchy.pieces == () and set(hierarchy.doubtful) <= {each.start for each in sections}
    assert [(each.start, each.end) for each in analysis.segments("pieces")] == [(0, 32)]

    second = sections[1]
    assert isinstance(sections, tuple) and isinstance(second, msa_gui.Segment)
    assert (second.start, second.end, second.duration) == pytest.approx((8, 16, 8), abs=0.05)
    assert second.label == "B" and isinstance(second.suggestion, str)

    beats = analysis.beats
    assert isinstance(beats, msa_gui.Beats) and beats.has_pulse and beats.piece_starts == ()
    assert (round(beats.tempo), beats.metre) == (120, 4)
    assert beats.times[:3] == pytest.approx([0, 0.5, 1], abs=0.05)
    assert beats.downbeats[:3] == pytest.approx([0, 2, 4], abs=0.05)
    assert beats.positions[:5].tolist() == [1, 2, 3, 4, 1]


def test_names_and_signatures(release):
    for name in recorded(release)["names"]:
        assert name in msa_gui.__all__ and hasattr(msa_gui, name)
    for name, released in recorded(release)["signatures"].items():
        now = signature_of(name)
        positional = [each for each in released if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert now[: len(positional)] == positional, name
        assert all(each in now for each in released), name
        assert all(each in released for each in now if each[2] is None), f"{name} requires a new argument"


def test_a_new_analysis_has_every_attribute():
    analysis = msa_gui.analyze("song.wav", cache=False, max_level=4)
    check_attributes(analysis)
    check_attributes(pickle.loads(pickle.dumps(analysis)))


def test_parameter_keywords_and_their_defaults(release):
    defaults, *_, changed = recorded(release)["parameters"].values()
    assert (defaults | CORRECTED_DEFAULTS).items() <= msa_gui.analyze("one/clip.wav").parameters.items()
    assert changed.items() <= msa_gui.analyze(Path("one/clip.wav"), **changed).parameters.items()


def test_each_way_to_give_beats():
    times = np.arange(0.4, 31.5, 0.6)
    Path("beats").mkdir()
    Path("beats/song.beats").write_bytes(Path("waltz.beats").read_bytes())
    for given in ("waltz.beats", Path("beats"), msa_gui.Beats(times, np.arange(52) % 3 + 1), list(times)):
        assert msa_gui.analyze("song.wav", beats=given).beats.times == pytest.approx(times)


def test_failures_raise_msa_error():
    analysis = msa_gui.analyze("one/clip.wav")
    for call in (
        lambda: msa_gui.analyze("missing.wav"),
        lambda: msa_gui.analyze("one/clip.wav", beats="missing.beats"),
        lambda: msa_gui.analyze("one/clip.wav", other=1),
        lambda: msa_gui.analyze("one/clip.wav", max_level=1),
        lambda: analysis.segments(99),
        lambda: analysis.export("out.lab", format="other"),
        lambda: analysis.export("song.wav/out.lab"),
    ):
        with pytest.raises(msa_gui.MsaError):
            call()


def test_pickled_results_load_and_work(release):
    objects = unpickled(release)
    analysis = objects["Analysis"]
    check_attributes(analysis)
    sections = [[each.start, each.end, each.label, each.suggestion] for each in analysis.segments()]
    assert sections == recorded(release)["segments"]
    assert objects["Hierarchy"] == analysis.hierarchy and objects["Beats"].metre == 4
    assert objects["Segment"] == msa_gui.Segment(*sections[1])


def test_pickled_errors_load(release):
    errors = unpickled(release)["errors"]
    assert [type(each).__name__ for each in errors] == recorded(release)["errors"]
    assert all(isinstance(each, msa_gui.MsaError) and str(each) == "One sentence." for each in errors)


def test_a_pickled_analysis_exports_what_it_exported(release):
    analysis, exports = unpickled(release)["Analysis"], recorded(release)["exports"]
    # The next release changed these writers, and the later bytes are the ones pinned.
    corrected = {"72e9868": ("csv", "jams", "sv-csv", "svl", "midi", "cue")}.get(release, ())
    for name in LATEST["exports"]:
        analysis.export("exported", level=3, format=name, names=True)
        written = as_text(Path("exported").read_bytes())
        assert written
        if name in exports and name not in corrected:
            assert written == exports[name], name
