"""Proposing the rest of an annotation, on synthetic songs whose form is known."""

from dataclasses import replace
from functools import cache
from itertools import pairwise

import numpy as np
import pytest
import soundfile
from hypothesis import given as for_any
from hypothesis import strategies as st

from msa_gui.annotations.model import MIN_DURATION, SILENCE, Segment
from msa_gui.audio.decode import decode
from msa_gui.features.spectra import RATE
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.completion import completion_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner
from tests.benchmarks import completion as benchmark
from tests.benchmarks.corpus import Annotated
from tests.structure.synthetic_songs import Song

SONG = Song("ABABCAB", 150, seed=1)
LENGTH = 8 * SONG.bar  # of a section
END = SONG.sections[-1].end
VERSE = Segment(0, LENGTH, "B", name="Verse 1", note="quietly", colour="#123456")
CHORUS = Segment(LENGTH, 2 * LENGTH, "A", name="Hook")


def silence(seconds):
    return np.zeros(round(seconds * RATE), np.float32)


SOUNDS = {
    "song": SONG.sound,
    "gaps": lambda: np.r_[np.insert(SONG.sound(), round(4 * LENGTH * RATE), silence(8)), silence(6)],
    "album": lambda: np.r_[Song("ab", 120, seed=2).sound(), SONG.sound(), Song("ab", 120, seed=4).sound()],
    "silence": lambda: silence(20),
    "drone": lambda: 0.1 * np.sin(np.arange(30 * RATE) / 10),
    "brief": lambda: SONG.sound()[: 2 * RATE],
    "no pulse": lambda: np.concatenate([chord(root) for root in (220, 311, 220, 311, 220)]),
}


def chord(root):
    time = np.arange(12 * RATE) / RATE
    return 0.05 * np.sin(2 * np.pi * root * np.outer([1, 1.26, 1.5], time)).sum(axis=0)


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    """From a sound's name to its stage and a runner."""

    @cache
    def load(name):
        path = tmp_path_factory.mktemp("completion") / "sound.wav"
        soundfile.write(path, SOUNDS[name](), RATE)
        return song_stage(lambda: decode(path, playable=False), name), Runner()

    return load


@pytest.fixture(scope="module")
def finish(analysed):
    def finish(*given, sound="song", pieces=(), method="fused"):
        song, runner = analysed(sound)
        parameters = Parameters(
            method=method, form="verse-chorus"
        )  # so that it has names with nobody singing
        return runner.get(completion_stage(Plan(song, parameters, given_pieces=pieces), given))

    return finish


def labels(segments):
    return [each.label for each in segments]


def starts(segments, origin=0):
    """In bars of the song."""
    return pytest.approx([(each.start - origin) / SONG.bar for each in segments], abs=0.05)


def assert_fills(segments, start, end):
    assert segments[0].start == start and segments[-1].end == pytest.approx(end, abs=0.001)
    assert all(a.end == b.start for a, b in pairwise(segments))
    assert all(each.duration >= MIN_DURATION for each in segments)


def test_repeats_take_the_users_terms_and_new_material_an_unused_label(finish):
    proposed = finish(VERSE, CHORUS)
    assert labels(proposed) == list("BACBA")
    assert starts(proposed) == [16, 24, 32, 40, 48]
    assert [each.name for each in proposed] == ["Verse", "Hook", "", "Verse", "Hook"]
    assert [each.colour for each in proposed] == ["#123456", "", "", "#123456", ""]
    assert not any(each.note for each in proposed)
    assert_fills(proposed, CHORUS.end, END)


def test_the_chosen_method_makes_no_difference(finish):
    assert finish(VERSE, CHORUS, method="laplacian") == finish(VERSE, CHORUS)


def test_new_material_has_the_suggestion_of_the_analysis_unless_the_user_has_that_name(finish, analysed):
    song, runner = analysed("song")
    hierarchy = runner.get(Plan(song, Parameters(form="verse-chorus"), given_pieces=()).hierarchy)
    suggestion = hierarchy.levels[hierarchy.suggested][1].suggestion
    proposed = finish(replace(VERSE, name="Opening"))
    assert labels(proposed) == list("ABACBA")
    assert suggestion and proposed[0].suggestion == suggestion
    assert finish(replace(VERSE, name=suggestion.lower()))[0].suggestion == ""


def test_a_section_that_was_cut_short_goes_on_to_its_end(finish):
    proposed = finish(VERSE, CHORUS, replace(VERSE, start=2 * LENGTH, end=2.4 * LENGTH))
    assert labels(proposed) == list("BACBA")
    assert starts(proposed) == [19.2, 24, 32, 40, 48]


def test_the_grain_is_the_users(finish):
    halves = [Segment(at * LENGTH / 2, (at + 1) * LENGTH / 2, label) for at, label in enumerate("pqrs")]
    assert "".join(filter(str.islower, labels(finish(*halves)))) == "pqrspqrs"
    coarse = finish(Segment(0, 2 * LENGTH, "both"))
    assert labels(coarse) == ["both", "A", "both"]
    assert starts(coarse) == [16, 32, 40]


def test_boundaries_are_on_bar_lines_or_as_many_beats_from_them_as_the_users(finish, analysed):
    def moved(seconds):
        return finish(replace(VERSE, end=LENGTH + seconds), replace(CHORUS, start=LENGTH + seconds))

    song, runner = analysed("song")
    downbeats = runner.get(Plan(song, Parameters(), given_pieces=()).beats).downbeats
    assert np.isin([each.start for each in moved(0.1)[1:]], downbeats).all()
    assert starts(moved(-SONG.bar / 4)) == [16, 23.75, 32, 40, 47.75]


def test_only_a_whole_repeat_has_the_phrases(finish):
    cut = LENGTH + 2 * SONG.bar
    chorus = replace(CHORUS, phrases=(Segment(LENGTH, cut, "a"), Segment(cut, 2 * LENGTH, "b", name="Tag")))
    last = finish(VERSE, chorus)[-1]
    assert [(each.label, each.name) for each in last.phrases] == [("a", ""), ("b", "Tag")]
    assert starts(last.phrases) == [48, 50]
    assert_fills(last.phrases, last.start, last.end)
    half = finish(VERSE, chorus, pieces=((0, 3.5 * LENGTH), (3.5 * LENGTH, END)))[-1]
    assert (half.label, half.phrases) == ("A", ())


def test_silence_inside_and_after_the_music_is_labelled_so(finish):
    proposed = finish(VERSE, CHORUS, sound="gaps")
    assert labels(proposed) == ["B", "A", SILENCE, "C", "B", "A", SILENCE]
    assert [proposed[2].duration, proposed[-1].duration] == pytest.approx([8, 6], abs=0.3)
    assert_fills(proposed, CHORUS.end, END + 14)


def test_a_piece_of_an_album_is_finished_to_its_own_end(finish):
    pieces = ((0, 16), (16, 16 + END), (16 + END, 32 + END))
    own = [Segment(16 + each.start, 16 + each.end, f"2{each.label}") for each in (VERSE, CHORUS)]
    proposed = finish(Segment(0, 16, "1A"), *own, sound="album", pieces=pieces)
    assert labels(proposed) == ["2B", "2A", "2C", "2B", "2A"]
    assert starts(proposed, origin=16) == [16, 24, 32, 40, 48]
    assert_fills(proposed, own[-1].end, 16 + END)
    assert finish(Segment(0, 16, "1A"), sound="album", pieces=pieces) == ()


def test_music_without_a_pulse(finish):
    proposed = finish(Segment(0, 12, "low"), Segment(12, 24, "high"), sound="no pulse")
    assert labels(proposed) == ["low", "high", "low"]
    assert [each.start for each in proposed] == pytest.approx([24, 36, 48], abs=1)


@pytest.mark.parametrize(("sound", "end"), [("silence", 20), ("drone", 30), ("brief", 2)])
def test_the_rest_of_a_recording_without_form_is_one_section(finish, sound, end):
    (rest,) = finish(Segment(0, 1, "A"), sound=sound)
    assert (rest.start, rest.end) == (1, end)


def test_with_nothing_given_the_proposal_is_the_analysis(finish):
    assert labels(finish()) == list("ABABCAB")


@for_any(
    tenths=st.sets(st.integers(0, 1100), min_size=2, max_size=8),
    types=st.lists(st.sampled_from(["A", "b", SILENCE, None]), min_size=7, max_size=7),
)
def test_any_given_sections_are_followed_to_the_end_without_a_gap(finish, tenths, types):
    spans = pairwise(each / 10 for each in sorted(tenths))
    given = [Segment(*span, label) for span, label in zip(spans, types, strict=False) if label]
    start, proposed = given[-1].end if given else 0, finish(*given, sound="gaps")
    if start > END + 14 - MIN_DURATION:
        assert proposed == ()
    else:
        assert_fills(proposed, start, END + 14)


def test_the_benchmark_scores_a_right_proposal_as_right(tmp_path):
    soundfile.write(tmp_path / "song.wav", SONG.sound(), RATE)
    (tmp_path / "song.lab").write_text("".join(f"{e.start}\t{e.end}\t{e.label}\n" for e in SONG.sections))
    found = benchmark.measure(Annotated(tmp_path, tmp_path / "song.wav", tmp_path / "song"))
    _, pairwise_f, _, boundary_f, right, _ = found["at the nearest boundary"]
    assert min(pairwise_f, boundary_f, right) > 0.95
