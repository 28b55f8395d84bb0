from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QHelpEvent
from PySide6.QtWidgets import QToolTip

from msa_gui.document.project.file import load_project
from msa_gui.pipeline import song_file, steps
from tests.ui.driver import file


@pytest.fixture
def app(empty_app, demo_path, monkeypatch):
    """The demo, as if the method were unsure of the boundaries at 24 and 72 s."""
    real = steps.fused

    def unsure(*arguments, **options):
        hierarchy = real(*arguments, **options)
        sections = hierarchy.levels[hierarchy.suggested]
        return replace(hierarchy, doubtful=(sections[2].start, sections[5].start))

    monkeypatch.setattr(steps, "fused", unsure)
    monkeypatch.setattr(song_file, "DiskCache", lambda: None)
    return empty_app.open(demo_path)


def is_broken(app, time):
    """Whether the lane's pixels at `time` alternate between light and dark from top to bottom."""
    lane = app.timeline.main_lane
    image, ratio = lane.grab().toImage(), lane.devicePixelRatio()
    x = round(round(lane.x_of(time)) * ratio)
    light = [image.pixelColor(x, y).lightness() for y in range(image.height())]
    return np.count_nonzero(np.abs(np.diff(light)) > 120) >= 6


@pytest.mark.still_playhead
def test_doubtful_boundaries_show_are_visited_by_a_key_and_are_settled_by_an_edit(app, tmp_path):
    starts = [each.start for each in app.sections]
    assert [round(time) for time in starts[1:] if is_broken(app, time)] == [24, 72]
    visited = []
    for _ in range(3):
        app.press("U")
        assert app.transport.playing
        visited.append((round(app.document.lanes.selection.segment.start), round(app.transport.position)))
    assert visited == [(24, 20), (72, 68), (24, 20)]

    app.drag(app.timeline.main_lane, 24, 26)
    assert [round(each.start) for each in app.sections[1:] if is_broken(app, each.start)] == [72]
    app.act("save", file(tmp_path / "song.msa"))
    assert load_project(tmp_path / "song.msa").hierarchy.doubtful == (starts[2], starts[5])


def test_the_tooltip_names_the_edge_that_is_doubtful(app, monkeypatch):
    tips = []
    monkeypatch.setattr(QToolTip, "showText", lambda _, text, *__: tips.append(text))
    for time in (16, 32, 48):
        point = app.point(app.lane, time)
        app.lane.event(QHelpEvent(QEvent.Type.ToolTip, point, point))
    assert "Its end is" in tips[0] and "Its start is" in tips[1] and "doubtful" not in tips[2]
