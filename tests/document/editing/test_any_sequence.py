"""Random edits, with all that must hold after any of them."""

import random
from dataclasses import replace
from itertools import pairwise

import pytest

from msa_gui.document.lane import LEVEL, PHRASES, PIECES
from msa_gui.document.opening import open_song
from msa_gui.pipeline.parameters import Parameters

WORDS = ("", "Hook", " <b>副歌 ", 'a "b"\tc')


def section_edits(session, dice):
    """With arguments chosen afresh. Each makes at most one step to undo."""
    document, lanes, editor = session.document, session.lanes, session.editor
    time, other = (dice.uniform(0, document.duration) for _ in range(2))
    direction, word = dice.choice((-1, 1)), dice.choice(WORDS)
    lane = dice.choice((lanes.main, lanes.main, LEVEL, PHRASES))
    edits = [
        lambda: setattr(document, "playhead", time),
        lambda: lanes.select(lane, dice.choice([None, *range(len(lanes.segments(lane)))])),
        lambda: lanes.set_level(dice.randint(2, 10)),
        lambda: document.set_snap(dice.choice(("bar", "beat", "nothing"))),
        lambda: document.notices.act("offer"),
        lambda: editor.select_passage(time, other),
        lambda: editor.mark_passage(start=direction > 0),
        lambda: editor.split(time),
        editor.find_similar,
        editor.take_selection,
        editor.accept_names,
        editor.letter_in_order,
        editor.add_phrases,
        dice.choice((editor.take_level, editor.discard, editor.remove_phrases)),
    ]
    if section := editor.section:
        edits += [
            lambda: session.drag(section.start, time, editor.lane),
            lambda: session.moves.nudge(editor.lane, dice.choice((section.start, section.end)), direction),
            lambda: editor.merge(direction),
            lambda: editor.set_type(dice.choice((None, editor.segments[0].label))),
            lambda: editor.rename(section, word, whole_type=direction > 0),
            lambda: editor.set_note(section, word),
            lambda: editor.recolour(section, f"#{dice.getrandbits(24):06x}"),
            editor.remove,
        ]
    return edits


def timing_edits(session, dice):
    """Those of bars and pieces, after which the analysis runs again."""
    bars, pieces, time = session.bars, session.document.pieces, dice.uniform(0, session.document.duration)
    edits = [lambda: bars.start_bar(time), bars.snap_sections]
    if session.sections:
        passage = dice.choice(session.sections)
        edits += [lambda: bars.set_metre(passage, 3), lambda: bars.scale_tempo(passage, 0.5)]
    if pieces:
        edits += [
            lambda: session.pieces.start_at(time),
            lambda: session.pieces.rename(dice.choice(pieces), dice.choice(WORDS)),
            lambda: session.drag(pieces[0].end, time, PIECES),
        ]
    return edits


def by_value(work):
    """Beats are equal only to themselves."""
    beats = work.given_beats
    return replace(work, given_beats=None), beats and (beats.times.tolist(), beats.positions.tolist())


def assert_well_formed(segments, start, end):
    assert all(start <= each.start < each.end <= end for each in segments)
    assert all(first.end <= second.start for first, second in pairwise(segments))
    for each in segments:
        assert_well_formed(each.phrases, each.start, each.end)


@pytest.mark.parametrize(
    ("recording", "seed"),
    [*(("demo_path", seed) for seed in range(3)), ("concert_path", 6), ("concert_path", 7)],
)
def test_any_sequence_of_edits_can_be_undone_redone_saved_and_reopened(
    new_session, request, recording, seed, tmp_path
):
    session = new_session(open_song(request.getfixturevalue(recording), Parameters()))
    document, dice = session.document, random.Random(seed)
    states = [document.work]
    for step in range(1, 201):
        dice.choice((section_edits if step % 50 != 25 else timing_edits)(session, dice))()
        assert_well_formed(session.settle().sections, 0, document.duration)
        if document.work != states[-1]:
            states.append(document.work)
        if step % 50 == 0:
            again = session.reopened(tmp_path / "song.msa")
            assert by_value(again.work) == by_value(document.work) and again.sections == document.sections
    assert len(states) > 30 and not session.notice("stage")

    for move, expected in ((document.undo, states[-2::-1]), (document.redo, states[1:])):
        for state in expected:
            move()
            assert document.work == state
        move()  # there is no further step
        assert document.work == expected[-1]
