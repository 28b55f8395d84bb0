"""Arranging the demo song, which is A B C B C D C E from 0, 8, 24, 40, 56, 72, 88 and 104 s."""

import json
from dataclasses import replace

import numpy as np
import pytest

from msa_gui.annotations.arrangement import Arrangement, Wishes, arranged_annotation, covers
from msa_gui.document.editing.arranging import Arranger
from msa_gui.document.opening import open_file
from msa_gui.document.project.clock import for_song
from msa_gui.document.project.file import load_project, save_project
from msa_gui.document.seams import JUMPS
from msa_gui.document.tasks import TaskRunner
from msa_gui.errors import ProjectError


@pytest.fixture
def song(demo_path, cached_analyses):
    document, tasks = open_file(demo_path), TaskRunner()
    document.seams.show(True)
    document.results.compute(JUMPS)
    return document, Arranger(document, tasks), tasks


def form(arranger):
    return "".join(each.label for each in arranger.blocks)


def test_sections_are_dropped_repeated_and_moved_with_undo(song):
    document, arranger, _ = song
    arranger.drop(3)
    arranger.drop(3)
    assert form(arranger) == "ABCDCE" and np.allclose(document.seams.jumps, [(40, 72)], atol=0.05)
    arranger.repeat(2)
    arranger.move(0, 6)
    arranger.insert(0, document.sections[5])
    assert form(arranger) == "DBCCDCEA" and document.work.annotation is None and document.has_unsaved_work
    for _ in range(3):
        document.undo()
    assert form(arranger) == "ABCDCE" and document.seams.quality(document.seams.jumps[0]) == "good"
    arranger.move(3, 1)
    assert document.seams.quality(document.seams.jumps[0]) == "poor"
    arranger.move(1, 3)
    assert len(document.seams.jumps) == 1


def test_the_chart_of_an_arrangement_has_its_sections_bars_and_chords(song):
    document, arranger, _ = song
    arranger.move(5, 1)
    own = document.annotation(chords=True)
    arranged = arranged_annotation(document.work.arrangement, own)
    assert [(each.label, round(each.start)) for each in arranged.segments[:3]] == [
        ("A", 0),
        ("D", 8),
        ("B", 24),
    ]
    assert len(arranged.beats.times) == len(own.beats.times)
    assert np.allclose(np.diff(arranged.beats.downbeats), 2, atol=0.06)

    def chords(track, start):
        return [
            each.label
            for time in np.arange(0.5, 16) + start
            for each in track.chords
            if each.start <= time < each.end
        ]

    assert chords(arranged.chords, 8) == chords(own.chords, 72) != chords(own.chords, 8)
    assert len(arranged.chords.keys) == len(own.chords.keys)
    across = arranged_annotation(Arrangement(((0, 28), (60, 112))), own).segments
    assert [(each.label, round(each.start)) for each in across[2:4]] == [("C", 24), ("D", 40)]


def test_a_fit_keeps_to_pins_and_bans_and_each_seam_has_others(song):
    document, arranger, tasks = song
    bridge, verse = ((each.start, each.end) for each in (document.sections[5], document.sections[1]))
    arranger.toggle_wish("banned", bridge)
    arranger.toggle_wish("pinned", bridge)
    assert document.work.wishes == Wishes(pinned=(bridge,))
    arranger.fit(80, exact=False)
    tasks.finish()
    first = document.work.arrangement
    assert first == arranger.choices[0] and arranger.choices[-1].fade and "fit" not in document.notices.shown
    seen = []
    while arranger.try_another(0) and document.work.arrangement != first:
        seen.append(document.work.arrangement)
    assert len(set(seen)) == len(seen) > 2
    assert all(abs(each.duration - 80) <= 3 and covers(each.passages, bridge) for each in (first, *seen))
    arranger.toggle_wish("pinned", verse)
    arranger.fit(30, exact=False)
    tasks.finish()
    assert document.work.arrangement == first and "pinned or banned" in document.notices.shown["fit"].text
    document.notices.act("fit")
    assert document.work.arrangement.passages == ((0, 30),) and document.work.arrangement.fade


def test_an_undo_during_a_fit_stops_it_and_can_be_redone(song):
    document, arranger, tasks = song
    arranger.drop(3)
    arranger.fit(80, exact=False)
    document.undo()
    tasks.finish()
    tasks.join()
    assert document.work.arrangement is None
    document.redo()
    assert form(arranger) == "ABCCDCE"


def test_it_is_saved_trimmed_for_a_shorter_song_and_checked(song, tmp_path, demo_song):
    document, path = song[0], tmp_path / "demo.msa"
    work = replace(
        document.work,
        arrangement=Arrangement(((0, 24), (88, 112)), 2, 47),
        wishes=Wishes(((8, 24),), ((50, 70),)),
    )
    document.commit("Fit", work)
    save_project(document.as_project(), path)
    assert load_project(path).work == work
    shorter = for_song(load_project(path), replace(demo_song, duration=60), "another").work
    assert shorter.arrangement == Arrangement(((0, 24),), 2) and shorter.wishes.banned == ((50, 60),)
    content = json.loads(path.read_text())
    for damage in ({"passages": []}, {"passages": [[5, 1]]}, {"exact_length": 1}, {"fade": "long"}):
        path.write_text(json.dumps(content | {"arrangement": content["arrangement"] | damage}))
        with pytest.raises(ProjectError, match="damaged"):
            load_project(path)
