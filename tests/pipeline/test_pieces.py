"""Recordings of several pieces, from the search for them to their exports."""

import shutil
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import soundfile
import soxr

import msa_gui
from msa_gui.annotations.model import SILENCE, Beats
from msa_gui.audio import demo
from msa_gui.audio.decode import decode
from msa_gui.cli.main import main
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, compute_spectra
from msa_gui.formats import read_annotations
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner
from msa_gui.structure.pieces import find_pieces, joined_beats, joined_hierarchy
from tests.benchmarks.sets import applause, joined

SPEEDS = (0.8, 1.12)  # the demo, slower and lower, and then faster and higher


@pytest.fixture(scope="module")
def songs(demo_song):
    return [soxr.resample(demo_song.mono, speed, 1) for speed in SPEEDS]


def pieces_of(mono):
    return find_pieces(compute_spectra(mono), compute_cqt(mono), len(mono) / RATE)


@pytest.fixture(scope="module")
def concert(songs, tmp_path_factory):
    """Its file, and each song's start and end. The second is far quieter than the first."""
    sound, spans = joined([songs[0], songs[1] / 5], "applause", np.random.default_rng(0))
    soundfile.write(path := tmp_path_factory.mktemp("concert") / "concert.wav", sound, RATE, "FLOAT")
    return path, spans


@pytest.fixture(scope="module")
def run(concert):
    """A plan of the concert, and a function that gives a stage's value and the stages computed for it."""
    song, runner = decode(concert[0], playable=False), Runner()

    def get(stage):
        computed = []
        return runner.get(stage, lambda each: each.title and computed.append(each.name)), computed

    def plan(parameters=None, **given):
        return Plan(song_stage(lambda: song, ""), parameters or Parameters(), **given)

    return plan, get


@pytest.mark.parametrize("join", ["direct", "silence", "crossfade", "talk"])
def test_each_piece_is_found_whatever_lies_between(songs, join):
    if join == "talk" and not shutil.which("espeak-ng"):
        pytest.skip("needs espeak-ng")
    sound, spans = joined([*songs, songs[0][: 60 * RATE][::-1]], join, np.random.default_rng(0))
    found = pieces_of(sound)
    assert np.array([(each.start, each.end) for each in found]) == pytest.approx(np.array(spans), abs=4.5)
    assert [each.start for each in found] == pytest.approx([start for start, _ in spans], abs=3)


@pytest.mark.parametrize("pause", [0, 3])
def test_a_long_piece_whose_music_returns_stays_one(demo_song, pause):
    assert pieces_of(np.tile(np.pad(demo_song.mono, (0, pause * RATE)), 3)) == ()


def test_two_takes_of_a_song_are_two_pieces_with_long_applause_between(songs):
    sound = np.concatenate([songs[0], applause(40, np.random.default_rng(0)), songs[0]], dtype=np.float32)
    assert [each.start for each in pieces_of(sound)] == pytest.approx([0, 180], abs=1.5)


def test_each_piece_has_its_own_tempo_bars_letters_and_names(run, concert):
    plan, get = run
    (hierarchy, _), (beats, _) = get(plan().hierarchy), get(plan().beats)
    assert [(each.label, each.suggestion) for each in hierarchy.levels[2]] == [
        ("1", "Piece 1"), (SILENCE, ""), ("2", "Piece 2"),
    ]  # fmt: skip
    assert beats.piece_starts == tuple(each.start for each in hierarchy.pieces)
    for number, speed, (start, end) in zip("12", SPEEDS, concert[1], strict=True):
        own = [each for each in hierarchy.levels[hierarchy.suggested] if each.label.startswith(number)]
        assert [(e.label, e.suggestion) for e in own] == [(number + e.label, e.suggestion) for e in demo.FORM]
        first, *others = (
            found.start - start - e.start / speed for found, e in zip(own, demo.FORM, strict=True)
        )
        assert -1.5 < first <= 0 and np.abs(others).max() < 0.1
        lines = beats.downbeats[(beats.downbeats > start) & (beats.downbeats < end - 5)]
        assert np.diff(lines) == pytest.approx(2 / speed, abs=0.05)
    assert not ((beats.times > concert[1][0][1] + 0.5) & (beats.times < concert[1][1][0] - 1.5)).any()


@pytest.mark.parametrize(
    ("method", "max_level"), [("fused", 2), ("fused", 3), ("fused", 20), ("laplacian", 10)]
)
def test_every_level_fills_the_recording_and_keeps_the_pieces_apart(run, method, max_level):
    plan, get = run
    hierarchy, _ = get(plan(Parameters(method=method, max_level=max_level)).hierarchy)
    assert list(hierarchy.levels) == list(range(2, max_level + 1))
    assert len(hierarchy.levels[hierarchy.suggested]) > 5
    for level in hierarchy.levels.values():
        assert (level[0].start, level[-1].end) == (0, get(plan().duration)[0])
        assert all(first.start < first.end == second.start for first, second in pairwise(level))
        for each in (each for each in level if each.label != SILENCE):
            piece = hierarchy.pieces[int(each.label[0]) - 1]
            assert piece.start <= each.start and each.end <= piece.end


def test_a_pieces_matrices_have_a_column_for_each_of_its_beats_in_the_recordings_time(run):
    plan, get = run
    second = get(plan().pieces)[0][1]
    own = plan().piece(second.start, second.end)
    edges, beats = get(own.edges)[0], get(own.beats)[0]
    assert (edges[0], edges[-1]) == (second.start, second.end)
    assert set(edges[1:-1]) <= set(beats.times) and len(edges) >= len(beats.times)
    assert len(get(own.matrix("ridge", "mfcc"))[0]) == len(edges) - 1
    assert get(own.fused_affinity)[0][1][[0, -1]].tolist() == [second.start, second.end]
    assert get(own.cuts("ridge", ("mfcc",)))[0].levels[3][0].start == second.start


def test_correcting_one_piece_leaves_the_other_alone(run):
    plan, get = run
    first, second = get(plan().hierarchy)[0].pieces
    spans = ((first.start, first.end), (second.start + 20, second.end))
    hierarchy, computed = get(plan(given_pieces=spans).hierarchy)
    assert tuple((each.start, each.end) for each in hierarchy.pieces) == spans
    assert computed and not any(str(first.end) in name for name in computed)
    whole, _ = get(plan(given_pieces=spans[:1]).hierarchy)
    assert whole.pieces == () and whole.levels[whole.suggested][0].label == "A"


def test_pieces_that_are_not_ready_are_one_block_each(run):
    plan, get = run
    whole, beats = get(plan().hierarchy)[0], get(plan().beats)[0]
    first, second = whole.pieces
    own = plan().piece(second.start, second.end)
    so_far = joined_hierarchy(whole.pieces, [None, get(own.hierarchy)[0]], second.end, max_level=10)
    assert so_far.suggested == whole.suggested
    for m, level in so_far.levels.items():
        assert level == (first, *(each for each in whole.levels[m] if each.start >= first.end))
    assert joined_beats(whole.pieces, [None, get(own.beats)[0]]).times.tolist() == [
        time for time in beats.times if time >= second.start
    ]


def test_given_beats_keep_their_bar_lines_in_every_piece_and_between(run):
    plan, get = run
    theirs = Beats(np.arange(0.3, 230, 0.6), np.arange(383) % 5 + 1)
    beats, hierarchy = get(plan(given_beats=theirs).beats)[0], get(plan(given_beats=theirs).hierarchy)[0]
    np.testing.assert_allclose(beats.times, theirs.times, atol=1e-9)
    assert beats.positions.tolist() == theirs.positions.tolist() and len(beats.piece_starts) == 2
    inner = [b.start for a, b in pairwise(hierarchy.levels[6]) if a.label[0] == b.label[0]]
    assert len(inner) > 6 and np.abs(theirs.downbeats[:, None] - inner).min(axis=0).max() < 1e-6


def test_saved_beats_give_the_sections_that_they_gave_and_loose_bars_stay_loose(run):
    plan, get = run
    beats, found = get(plan().beats)[0], get(plan().hierarchy)[0]
    again = get(plan(saved_beats=beats).hierarchy)[0]
    assert [(round(e.start, 6), e.label) for e in again.levels[6]] == [
        (round(e.start, 6), e.label) for e in found.levels[6]
    ]
    loose = plan(given_beats=replace(beats, loose_starts=beats.piece_starts[1:]))
    assert [get(loose.piece(e.start, e.end).beats)[0].firm_bars for e in found.pieces] == [True, False]


def test_any_corrected_ends_can_be_analysed(run):
    plan, get = run
    duration = get(plan().duration)[0]
    spans = ((0.001, 0.002), (0.002, 9), (duration - 0.01, duration))
    hierarchy = get(plan(given_pieces=spans).hierarchy)[0]
    assert [each.label for each in hierarchy.levels[2]] == [SILENCE, "1", "2", SILENCE, "3"]
    assert get(plan(given_pieces=spans).notes)[0][0].startswith("Piece 1: ")


def test_applause_at_a_pieces_end_is_one_with_the_interval(run, concert):
    plan, get = run
    (_, end), second = concert[1]
    sections = get(plan(given_pieces=((0, end + 5), second)).hierarchy)[0].levels[6]
    [interval] = [each for each in sections if each.label == SILENCE]
    assert (interval.start, interval.end) == pytest.approx((end, second[0]), abs=1.5)


def test_the_command_writes_the_pieces_as_tracks(concert, short_path, tmp_path):
    assert main(["analyze", str(concert[0]), "--level", "pieces", "-o", str(tmp_path / "a.cue")]) == 0
    tracks = [each for each in read_annotations(tmp_path / "a.cue")[0].segments if each.label != SILENCE]
    assert [each.label for each in tracks] == ["Piece 1", "Piece 2"]
    assert [each.start for each in tracks] == pytest.approx([start for start, _ in concert[1]], abs=1.5)
    [whole] = msa_gui.analyze(short_path).segments("pieces")
    assert (whole.start, whole.end, whole.suggestion) == (0, 32, "Piece 1")
