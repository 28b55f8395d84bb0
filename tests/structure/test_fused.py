from itertools import pairwise

import numpy as np
import pytest
import soxr

from msa_gui.annotations.model import SILENCE, Beats
from msa_gui.audio import demo
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import RATE, Spectra, compute_spectra
from msa_gui.rhythm.beats import track_beats
from msa_gui.scoring.scores import headline_scores
from msa_gui.structure.fused import fused_affinity, fused_hierarchy
from msa_gui.structure.fused.boundaries import choose_boundaries
from msa_gui.structure.fused.grid import make_grid
from msa_gui.structure.fused.repeats import repeat_endpoints
from tests.rhythm.drum_machine import applause

PARTS = {each.suggestion[0]: slice(round(each.start * RATE), round(each.end * RATE)) for each in demo.FORM}


def analysed(mono, most=10):
    mono = mono.astype(np.float32)
    spectra, cqt, duration = compute_spectra(mono), compute_cqt(mono), len(mono) / RATE
    beats = track_beats(spectra, cqt, duration)
    return fused_hierarchy(spectra, cqt, beats, duration, most=most), beats


def letters(hierarchy):
    return "".join(each.label for each in hierarchy.levels[hierarchy.suggested])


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


@pytest.fixture(scope="module")
def demo_result(demo_song):
    return analysed(demo_song.mono, most=20)


def test_the_demo_comes_out_with_its_times_letters_and_names(demo_result):
    hierarchy, _ = demo_result
    found = hierarchy.levels[hierarchy.suggested]
    assert [(e.label, e.suggestion) for e in found] == [(e.label, e.suggestion) for e in demo.FORM]
    assert [e.start for e in found] == pytest.approx([e.start for e in demo.FORM], abs=0.03)


def test_every_level_splits_the_one_above_on_bar_lines(demo_result):
    hierarchy, beats = demo_result
    assert_is_a_true_hierarchy(hierarchy, 112)
    for m, level in hierarchy.levels.items():
        assert {each.start for each in level[1:]} <= set(beats.downbeats)
        assert len({each.label for each in level}) == m or m > 12


def test_a_finer_level_cuts_every_chorus_at_the_same_point(demo_result):
    finest = demo_result[0].levels[10]
    inner = [
        [(round(each.start - start), each.label) for each in finest if start - 1 < each.start < start + 15]
        for start in (24, 56, 88)
    ]
    assert len(inner[0]) > 1 and inner[0] == inner[1] == inner[2]


def test_fewer_levels_change_only_the_finest(demo_song, demo_result):
    few, _ = analysed(demo_song.mono, most=7)
    assert all(few.levels[m] == demo_result[0].levels[m] for m in range(2, 7))


@pytest.mark.parametrize(("most", "m"), [(6, 6), (10, 8)])
def test_a_finer_level_holds_the_four_bar_phrases(demo_song, most, m):
    finest = analysed(demo_song.mono, most=most)[0].levels[m]
    assert [each.start for each in finest] == pytest.approx(range(0, 112, 8), abs=0.03)
    assert [each.suggestion for each in finest[:5]] == ["Intro", "Verse", "Verse", "Chorus", "Chorus"]


def faded(mono, seconds):
    return mono * np.minimum(np.arange(len(mono))[::-1] / (seconds * RATE), 1)


def count_in(beats):
    stick = np.random.default_rng(0).normal(size=RATE // 2) * np.exp(-np.arange(RATE // 2) / 150)
    return np.tile(0.3 * stick, beats)


@pytest.mark.parametrize(
    ("before", "change"),
    [
        (0, lambda mono: faded(mono, 20)),
        (0, lambda mono: faded(mono[::-1], 10)[::-1]),
        (2, lambda mono: np.r_[count_in(4), mono]),
        (4, lambda mono: np.r_[count_in(8), mono]),
        (1.3, lambda mono: np.r_[np.zeros(round(1.3 * RATE)), mono]),
        (20, lambda mono: np.r_[np.zeros(20 * RATE), mono]),
        (12, lambda mono: np.r_[applause(12), mono, applause(20)]),
    ],
    ids=["fade-out", "fade-in", "count-in", "long count-in", "a moment's silence", "silence", "applause"],
)
def test_what_surrounds_a_song_changes_nothing_in_it(demo_song, before, change):
    hierarchy, _ = analysed(change(demo_song.mono))
    found = [each for each in hierarchy.levels[hierarchy.suggested] if each.label != SILENCE]
    assert [(e.label, e.suggestion) for e in found] == [(e.label, e.suggestion) for e in demo.FORM]
    assert [e.start - before for e in found[1:]] == pytest.approx([e.start for e in demo.FORM[1:]], abs=0.05)


def test_a_fade_on_the_last_chorus_leaves_the_names_alone(demo_song):
    hierarchy, _ = analysed(faded(np.concatenate([demo_song.mono[PARTS[part]] for part in "IVCVCVC"]), 15))
    names = [each.suggestion for each in hierarchy.levels[hierarchy.suggested]]
    assert names == ["Intro", *["Verse", "Chorus"] * 3]


def test_an_intro_that_returns_is_named_by_its_place(demo_song):
    hierarchy, _ = analysed(np.concatenate([demo_song.mono[PARTS[part]] for part in "IVCIVCCI"]))
    found = hierarchy.levels[hierarchy.suggested]
    assert [found[at].suggestion for at in (0, 3, -1)] == ["Intro", "Instrumental", "Outro"]
    assert all(level[-1].suggestion != "Intro" for level in hierarchy.levels.values())


def test_the_affinity_is_bright_between_repeats_and_dark_in_silence(demo_song):
    mono = np.r_[np.zeros(10 * RATE), demo_song.mono].astype(np.float32)
    spectra, cqt = compute_spectra(mono), compute_cqt(mono)
    values, edges = fused_affinity(spectra, cqt, track_beats(spectra, cqt, 122), 122)
    assert (edges[0], edges[-1]) == (0, 122) and values.shape == (len(edges) - 1,) * 2
    np.testing.assert_allclose(values, values.T, atol=1e-5)
    silence, verse, chorus, later_in_it, next_chorus = np.searchsorted(edges, [5, 20.2, 36.2, 39.2, 68.2]) - 1
    row = values[chorus]
    assert row[next_chorus] > row[later_in_it] > row[verse] >= row[silence] == 0


def test_a_chorus_played_twice_is_two_sections_with_one_label(demo_song):
    hierarchy, _ = analysed(np.concatenate([demo_song.mono[PARTS[part]] for part in "IVCVCCO"]))
    assert letters(hierarchy) == "ABCBCCD"


def test_a_last_chorus_in_a_higher_key_is_still_the_chorus(demo_song):
    song = demo_song.mono.copy()
    for beat in song[PARTS["C"]].reshape(32, -1):
        higher = soxr.resample(beat, 2 ** (2 / 12), 1)
        beat[:] = np.pad(higher, (0, len(beat) - len(higher)), "reflect")
    assert letters(analysed(song)[0]) == "ABCBCDCE"


@pytest.mark.parametrize("speed", [0.75, 1.3])
def test_the_form_is_found_at_other_tempos(demo_song, speed):
    assert letters(analysed(soxr.resample(demo_song.mono, speed, 1))[0]) == "ABCBCDCE"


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


def test_a_very_long_piece_is_compared_by_bars_and_keeps_its_sections(demo_song):
    copies, frames = 12, 4823  # 112 s
    once, cqt = compute_spectra(demo_song.mono), compute_cqt(demo_song.mono)
    spectra = Spectra(*(np.concatenate([each[:frames]] * copies) for each in vars(once).values()))
    count = np.arange(224 * copies)
    beats = Beats(count / 2, count % 4 + 1)
    assert make_grid(beats, 0, 112 * copies).size == 56 * copies
    hierarchy = fused_hierarchy(spectra, np.tile(cqt[:frames], (copies, 1)), beats, 112 * copies)
    first_song = tuple(each for each in hierarchy.levels[hierarchy.suggested] if each.end <= 112)
    assert min(headline_scores(demo.FORM, first_song)) > 0.9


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
        hierarchy = fused_hierarchy(spectra, blocks(84), beats, duration, most=int(rng.integers(2, 21)))
        assert_is_a_true_hierarchy(hierarchy, duration)


def test_the_chosen_boundaries_beat_every_other_choice():
    rng = np.random.default_rng(0)
    for _ in range(10):
        evidence, lengths = rng.normal(0, 1, 9), rng.normal(size=(9, 9))
        choices = [[0, *(at for at in range(1, 8) if bits >> at & 1), 8] for bits in range(0, 256, 2)]
        totals = [sum(lengths[a, b] + evidence[b] for a, b in pairwise(each)) for each in choices]
        assert choose_boundaries(evidence, lengths).tolist() == choices[np.argmax(totals)]


def test_a_repeat_is_followed_across_an_added_beat():
    notes = np.random.default_rng(0).normal(size=(121, 40))
    notes[60:101] = np.insert(notes[10:50], 20, notes[0], axis=0)
    starts, ends = repeat_endpoints(np.corrcoef(notes).astype("f"), 8)
    assert sorted(np.argsort(starts)[-2:]) == pytest.approx([10, 60], abs=2)
    assert sorted(np.argsort(ends)[-2:]) == pytest.approx([50, 101], abs=2)
    assert starts.max() > 35


def test_more_types_than_levels_lose_no_boundary(demo_song):
    few = analysed(demo_song.mono, most=2)[0]
    assert headline_scores(demo.FORM, few.levels[2])[0] == 1
    assert len({each.label for each in few.levels[2]} - {SILENCE}) == 2


def test_applause_is_named_noise_and_silence_is_not(demo_song):
    hierarchy, _ = analysed(np.r_[np.zeros(6 * RATE), demo_song.mono, applause(15)])
    first, *_, last = hierarchy.levels[hierarchy.suggested]
    assert [(each.label, each.suggestion) for each in (first, last)] == [(SILENCE, ""), (SILENCE, "Noise")]
    assert last.start == pytest.approx(118, abs=2)
