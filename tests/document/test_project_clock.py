"""Projects from before times followed a player's clock still line up with their music."""

import json
from dataclasses import replace

import av
import numpy as np
import pytest

from msa_gui.annotations.model import Beats, Hierarchy, Segment
from msa_gui.audio.decode import decode
from msa_gui.document.project.clock import for_song
from msa_gui.document.project.file import Project, SavedView, load_project, save_project
from msa_gui.document.work import Reference, Work
from msa_gui.files.fingerprint import fingerprint
from msa_gui.ui import launch
from tests.containers import RATE, Sound, noise, time_of, write_film

NOISE = noise(8)
SECTIONS = (Segment(0, 1, "A", name="Intro"), Segment(1, 5, "B", note="slow"), Segment(5, 6, "A"))


def end_to_end(path):
    """The sound as the first release decoded it."""
    with av.open(str(path)) as container:
        frames = container.decode(container.streams.best("audio"))
        return np.concatenate([frame.to_ndarray().T for frame in frames])


def early_project(path):
    duration = len(end_to_end(path)) / RATE
    beats = Beats(np.array([1.0, 2, 5]), np.array([1, 2, 1]))
    hierarchy = Hierarchy({2: (*SECTIONS[:2], Segment(5, duration, "A"))}, 2)
    project = Project(
        path, fingerprint(path), duration, Work(SECTIONS, (Reference(SECTIONS, "theirs"),), 0, beats),
        beats=beats, hierarchy=hierarchy, view=SavedView(None, 1, 5, 5), player_clock=False,
    )  # fmt: skip
    save_project(project, path.with_suffix(".msa"))
    document = json.loads(path.with_suffix(".msa").read_text()) | {"version": 1}
    document |= {"reference": document.pop("references")[0]["segments"], "reference_title": "theirs"}
    early = {key: value for key, value in document.items() if key not in ("clock", "pieces", "bar_anchors")}
    path.with_suffix(".msa").write_text(json.dumps(early))
    return load_project(path.with_suffix(".msa"))


FILES = {
    "ordinary": [Sound(NOISE)],
    "late": [Sound(NOISE, lambda time: time + 1.5)],
    "late with a gap": [Sound(NOISE, lambda time: None if 3 < time < 4 else time + 1.5)],
    "richer second track": [Sound(NOISE, bit_rate=96_000), Sound(NOISE[RATE:], lambda time: time + 1)],
}


@pytest.mark.parametrize("kind", FILES)
def test_every_saved_time_stays_on_its_music(kind, tmp_path):
    path = write_film(tmp_path / "film.mp4", "mp4", "aac", *FILES[kind])
    song, old = decode(path), early_project(path)
    project = for_song(old, song, old.fingerprint)
    wanted = pytest.approx([time_of(song, end_to_end(path), time) for time in (1, 5)], abs=0.002)
    work, level = project.work, project.hierarchy.levels[2]
    for segments in (work.annotation, work.reference, level):
        assert [segments[1].start, segments[1].end] == wanted
        assert [segments[0].end, segments[2].start] == wanted
        assert (segments[0].name, segments[1].note) == ("Intro", "slow")
    for beats in (project.beats, work.given_beats):
        assert beats.downbeats.tolist() == wanted
    assert [project.view.start, project.view.position] == wanted
    assert (level[0].start, level[-1].end) == pytest.approx((0, song.duration), abs=0.05)

    save_project(project, tmp_path / "again.msa")
    assert (
        for_song(load_project(tmp_path / "again.msa"), song, old.fingerprint).work.annotation
        == work.annotation
    )


def test_an_analysis_of_half_a_song_is_dropped_and_the_users_sections_stay(tmp_path):
    path = write_film(tmp_path / "film.mp4", "mp4", "aac", Sound(NOISE))
    old = replace(early_project(path), duration=4)
    project = for_song(old, decode(path), old.fingerprint)
    assert (project.hierarchy, project.beats, project.work) == (None, None, old.work)


def test_without_a_display_the_moved_times_are_printed(tmp_path, capsys, monkeypatch):
    early_project(write_film(tmp_path / "film.mp4", "mp4", "aac", *FILES["late"]))
    monkeypatch.setattr(launch, "has_display", lambda: False)
    assert launch.main([str(tmp_path / "film.msa")]) == 0
    assert float(capsys.readouterr().out.splitlines()[1].split()[0]) == pytest.approx(2.5, abs=0.03)
