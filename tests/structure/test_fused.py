from functools import cache
from itertools import pairwise

import numpy as np
import pytest

from msa_gui.annotations.model import SILENCE, Beats
from msa_gui.audio import demo
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import FRAME_RATE, RATE, Spectra, compute_spectra
from msa_gui.rhythm.beats import track_beats
from msa_gui.scoring.scores import headline_scores
from msa_gui.structure.fused import fused_affinity, fused_hierarchy, grid, with_form
from msa_gui.structure.fused.boundaries import choose_boundaries
from msa_gui.structure.fused.repeats import repeat_endpoints
from tests.rhythm.drum_machine import applause
from tests.structure.synthetic_songs import Song

POP = Song("iABABCBo", 132, seed=1)
BALLAD = Song("AABA", 96, seed=2, drums=False)
RONDO = Song("ABACA", 144, seed=3, metre=3)
CHORUS_FIRST = Song("BABABB", 156, seed=4)
each_song = pytest.mark.parametrize("song", [POP, BALLAD, RONDO, CHORUS_FIRST], ids=lambda song: song.form)


def inputs(mono):
    mono = mono.astype(np.float32)
    spectra, cqt, duration = compute_spectra(mono), compute_cqt(mono), len(mono) / RATE
    return spectra, cqt, track_beats(spectra, cqt, duration), duration


def analysed(mono):
    found = inputs(mono)
    return fused_hierarchy(*found), found[2]


@cache
def inputs_of(song):
    return inputs(song.sound())


@cache
def hierarchy_of(song, max_level=20):
    return fused_hierarchy(*inputs_of(song), max_level=max_level)


def music(hierarchy):
    return [each for each in hierarchy.levels[hierarchy.suggested] if each.label != SILENCE]


def as_song(hierarchy):
    """Nobody sings in these songs, so their names are those of the likeliest kind after letters."""
    return with_form(hierarchy, next(form for form in hierarchy.readings if form != "instrumental"))


def names(hierarchy):
    return [each.suggestion for each in music(as_song(hierarchy))]


def letters(hierarchy):
    return "".join(each.label for each in hierarchy.levels[hierarchy.suggested])


def assert_has_the_form(hierarchy, sections, delay=0):
    """The same boundaries, and the same letters but for their spelling."""
    found = music(hierarchy)
    assert [e.start - delay for e in found[1:]] == pytest.approx([e.start for e in sections[1:]], abs=0.05)
    ours, true = [each.label for each in found], [each.label for each in sections]
    assert list(map(ours.index, ours)) == list(map(true.index, true))


def assert_is_a_true_hierarchy(hierarchy, duration):
    for m, level in hierarchy.levels.items():
        assert (level[0].start, level[-1].end) == (0, duration)
        assert all(a.end == b.start for a, b in pairwise(level))
        assert min(each.duration for each in level) >= 3
        assert len({each.label for each in level} - {SILENCE}) <= m
    for coarse, fine in pairwise(hierarchy.levels.values()):
        parents = {}
        for each in fine:
            [parent] = [other for other in coarse if other.start <= each.start and each.end <= other.end]
            assert parents.setdefault(each.label, parent.label) == parent.label


@each_song
def test_the_suggested_level_is_the_form(song):
    assert_has_the_form(hierarchy_of(song), song.sections)


def test_a_pop_song_gets_its_names():
    expected = ["Intro", "Verse", "Chorus", "Verse", "Chorus", "Bridge", "Chorus", "Outro"]
    assert names(hierarchy_of(POP)) == expected


def test_with_nobody_singing_it_gets_letters():
    assert hierarchy_of(POP).form == "instrumental"
    assert not any(each.suggestion for level in hierarchy_of(POP).levels.values() for each in level)


def test_the_demo_comes_out_with_its_times_letters_and_names(demo_song):
    found = music(analysed(demo_song.mono)[0])
    assert [(e.label, e.suggestion) for e in found] == [(e.label, e.suggestion) for e in demo.FORM]
    assert [e.start for e in found] == pytest.approx([e.start for e in demo.FORM], abs=0.03)


@each_song
def test_every_level_splits_the_one_above_on_bar_lines(song):
    hierarchy, (*_, beats, duration) = hierarchy_of(song), inputs_of(song)
    assert_is_a_true_hierarchy(hierarchy, duration)
    four_bar_types = sum(1 + letter.isupper() for letter in set(song.form))
    for m, level in hierarchy.levels.items():
        assert {each.start for each in level[1:]} <= set(beats.downbeats)
        assert len({each.label for each in level}) == m or m > four_bar_types


@each_song
def test_a_finer_level_cuts_every_repeat_at_the_same_points(song):
    hierarchy, parts = hierarchy_of(song), {}
    for section in music(hierarchy):
        inside = [each for each in hierarchy.levels[10] if section.start <= each.start < section.end]
        found = [(round((each.start - section.start) / song.bar), each.label) for each in inside]
        assert parts.setdefault(section.label, found) == found
    assert max(map(len, parts.values())) > 1


@each_song
def test_fewer_levels_change_only_the_finest_which_holds_the_four_bar_phrases(song):
    max_level = hierarchy_of(song).suggested + 1
    few = hierarchy_of(song, max_level)
    assert all(few.levels[m] == hierarchy_of(song).levels[m] for m in range(2, max_level))
    bars = [each.start / song.bar for each in few.levels[max_level]]
    assert bars == pytest.approx(range(0, round(song.sections[-1].end / song.bar), 4), abs=0.03)


def test_phrases_keep_the_names_of_their_sections():
    phrases = as_song(hierarchy_of(POP)).levels[8]
    assert [each.suggestion for each in phrases[:5]] == ["Intro", "Verse", "Verse", "Chorus", "Chorus"]


@pytest.mark.parametrize("song", [POP, RONDO], ids=lambda song: song.form)
def test_more_types_than_levels_lose_no_boundary(song):
    level = hierarchy_of(song, 2).levels[2]
    assert headline_scores(song.sections, level)[0] == 1
    assert len({each.label for each in level} - {SILENCE}) == 2


def faded(mono, seconds):
    return mono * np.minimum(np.arange(len(mono))[::-1] / (seconds * RATE), 1)


def count_in(song, bars):
    beat = round(song.bar / song.metre * RATE)
    stick = np.random.default_rng(0).normal(size=beat) * np.exp(-np.arange(beat) / 150)
    return np.tile(0.3 * stick, bars * song.metre)


SURROUNDINGS = {  # the song, the sound before it, and what becomes of its own sound
    "fade-out": (POP, lambda: [], lambda mono: faded(mono, 20)),
    "fade-out of a last chorus": (CHORUS_FIRST, lambda: [], lambda mono: faded(mono, 15)),
    "fade-in": (BALLAD, lambda: [], lambda mono: faded(mono[::-1], 10)[::-1]),
    "count-in": (RONDO, lambda: count_in(RONDO, 1), np.asarray),
    "long count-in": (POP, lambda: count_in(POP, 2), np.asarray),
    "a moment's silence": (CHORUS_FIRST, lambda: np.zeros(round(1.3 * RATE)), np.asarray),
    "silence": (RONDO, lambda: np.zeros(20 * RATE), np.asarray),
    "applause": (CHORUS_FIRST, lambda: applause(12), lambda mono: np.r_[mono, applause(20)]),
}


@pytest.mark.parametrize("case", SURROUNDINGS)
def test_what_surrounds_a_song_changes_nothing_in_it(case):
    song, make_before, change = SURROUNDINGS[case]
    before = make_before()
    hierarchy, _ = analysed(np.r_[before, change(song.sound())])
    assert_has_the_form(hierarchy, song.sections, delay=len(before) / RATE)
    assert names(hierarchy) == names(hierarchy_of(song))


def test_applause_is_named_noise_and_silence_is_not():
    hierarchy, _ = analysed(np.r_[np.zeros(6 * RATE), RONDO.sound(), applause(15)])
    first, *_, last = hierarchy.levels[hierarchy.suggested]
    assert [(each.label, each.suggestion) for each in (first, last)] == [(SILENCE, ""), (SILENCE, "Noise")]
    assert last.start == pytest.approx(6 + RONDO.sections[-1].end, abs=2)


def test_an_intro_that_returns_is_named_by_its_place():
    hierarchy, _ = analysed(Song("iABiABBi", 132, seed=1).sound())
    assert [names(hierarchy)[at] for at in (0, 3, -1)] == ["Intro", "Instrumental", "Outro"]
    assert all(level[-1].suggestion != "Intro" for level in as_song(hierarchy).levels.values())


@pytest.mark.parametrize(("song", "semitones"), [(RONDO, 1), (CHORUS_FIRST, 2)], ids=["rondo", "chorus"])
def test_a_last_section_in_a_higher_key_keeps_its_letter(song, semitones):
    assert_has_the_form(analysed(song.sound(last_transposed=semitones))[0], song.sections)


def test_the_affinity_is_bright_between_repeats_and_dark_in_silence():
    found = inputs(np.r_[np.zeros(10 * RATE), RONDO.sound()])
    values, edges = fused_affinity(*found)
    assert (edges[0], edges[-1]) == (0, found[-1]) and values.shape == (len(edges) - 1,) * 2
    np.testing.assert_allclose(values, values.T, atol=1e-5)
    times = 10 + RONDO.bar * np.array([-4, 2.1, 3.5, 10.1, 18.1])
    silence, refrain, later_in_it, episode, next_refrain = np.searchsorted(edges, times) - 1
    row = values[refrain]
    assert row[next_refrain] > row[later_in_it] > row[episode] >= row[silence] == 0


def test_a_tune_without_accompaniment_is_divided_at_its_repeats_and_keeps_letters():
    rng = np.random.default_rng(1)
    first, second = (rng.choice([55, 57, 59, 60, 62, 64, 66, 67, 69, 71, 72, 74], size) for size in (96, 128))
    times = np.arange(RATE // 4) / RATE
    partials = np.arange(1, 6)[:, None]
    notes = [
        (np.sin(2 * np.pi * 440 * 2 ** ((pitch - 69) / 12) * partials * times) / partials).sum(axis=0)
        for pitch in np.concatenate([first, first, second, second])
    ]
    hierarchy, _ = analysed((0.2 * np.exp(-8 * times) * np.array(notes)).ravel())
    found = hierarchy.levels[hierarchy.suggested]
    assert letters(hierarchy) == "AABB"
    assert [each.start for each in found] == pytest.approx([0, 24, 48, 80], abs=2)
    assert not any(each.suggestion for each in found)


def test_without_a_pulse_boundaries_fall_where_the_sound_changes():
    times = np.arange(90 * RATE) / RATE
    roots = np.array([220, 311, 220, 147])[np.searchsorted([21.3, 47, 66.6], times)]
    phase = 2 * np.pi * np.cumsum(roots) / RATE
    hierarchy, beats = analysed(sum(0.06 * np.sin(ratio * phase) for ratio in (1, 1.26, 1.5, 2, 3)))
    assert not beats.has_pulse
    assert letters(hierarchy) == "ABAC"
    starts = [each.start for each in hierarchy.levels[hierarchy.suggested]]
    assert starts == pytest.approx([0, 21.3, 47, 66.6], abs=1)


def test_a_piece_of_over_2600_beats_is_compared_by_bars():
    for count, columns in (2600, 2600), (2608, 652):
        beats = Beats(np.arange(count) / 2, np.arange(count) % 4 + 1)
        assert grid.make_grid(beats, 0, count / 2).size == columns


def test_a_very_long_piece_keeps_its_sections(monkeypatch):
    monkeypatch.setattr(grid, "_MAX_BEATS", 600)
    once, cqt, _, duration = inputs_of(POP)
    frames = (np.arange(3 * duration * FRAME_RATE) % (duration * FRAME_RATE)).astype(int)
    count = np.arange(3 * round(4 * duration / POP.bar))  # enough for two of the network's windows
    beats = Beats(count * POP.bar / 4, count % 4 + 1)
    assert grid.make_grid(beats, 0, 3 * duration).is_long
    spectra = Spectra(*(each[frames] for each in vars(once).values()))
    found = music(fused_hierarchy(spectra, cqt[frames], beats, 3 * duration))
    assert min(headline_scores(POP.sections, tuple(e for e in found if e.end <= duration + 1))) > 0.9


def test_random_sound_and_beats_always_give_a_true_hierarchy():
    rng = np.random.default_rng(0)
    for _ in range(40):
        frames = int(rng.integers(350, 4000))
        duration = frames * 512 / RATE

        def blocks(width, frames=frames):
            return np.repeat(rng.normal(0, 8, (frames // 300 + 1, width)), 300, axis=0)[:frames].astype("f")

        loudness = np.full(frames, -20.0, "f")
        loudness[: rng.choice([0, 150])] = -100
        times = np.arange(rng.random(), duration, rng.choice([0.25, 0.5, 2.5, 9]))
        positions = np.arange(len(times)) % rng.choice([1, 3, 4, 12]) + 1
        beats = Beats(times, positions) if rng.random() < 0.8 else Beats(times, 0 * positions, False)
        spectra = Spectra(blocks(128), blocks(12), blocks(12), loudness)
        hierarchy = fused_hierarchy(spectra, blocks(84), beats, duration, max_level=int(rng.integers(2, 21)))
        assert_is_a_true_hierarchy(hierarchy, duration)


def test_the_chosen_boundaries_beat_every_other_choice():
    rng = np.random.default_rng(0)
    for _ in range(10):
        logits, lengths = rng.normal(0, 1, 9), rng.normal(size=(9, 9))
        choices = [[0, *(at for at in range(1, 8) if bits >> at & 1), 8] for bits in range(0, 256, 2)]
        totals = [sum(lengths[a, b] + logits[b] for a, b in pairwise(each)) for each in choices]
        assert choose_boundaries(logits, lengths).tolist() == choices[np.argmax(totals)]


def test_a_repeat_is_followed_across_an_added_beat():
    notes = np.random.default_rng(0).normal(size=(121, 40))
    notes[60:101] = np.insert(notes[10:50], 20, notes[0], axis=0)
    starts, ends = repeat_endpoints(np.corrcoef(notes).astype("f"), 8)
    assert sorted(np.argsort(starts)[-2:]) == pytest.approx([10, 60], abs=2)
    assert sorted(np.argsort(ends)[-2:]) == pytest.approx([50, 101], abs=2)
    assert starts.max() > 35
