"""What is played for each gesture. With the fake device, time passes only in `sound.advance`."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from msa_gui.affinity.pictures import column_at
from msa_gui.document.lane import LevelLane, MethodLane
from tests import fake_sound
from tests.portaudio import needs_portaudio, occurrences, record
from tests.ui.driver import LEFT, PLAIN

pytestmark = pytest.mark.still_playhead


def heard(app, sound, start, seconds=0.2):
    """Whether that passage of the song has been played, or is within five seconds more."""
    song = app.document.song
    passage = song.samples[song.frame_at(start) : song.frame_at(start + seconds)]
    for _ in range(10):
        sound.advance(0.5)
        if occurrences(passage, sound.output()):
            return True
    return False


@needs_portaudio
def test_a_clicked_sections_samples_reach_real_portaudio(demo_path, demo_song, tmp_path):
    script = """
        import os, sys, pathlib
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from PySide6.QtCore import QPoint, Qt
        from PySide6.QtTest import QTest
        from msa_gui.document.tasks import TaskRunner
        from msa_gui.ui.application import start
        from tests.ui.event_loop import run_until
        application, window = start(TaskRunner())
        window.opener.open(pathlib.Path(sys.argv[1]))
        run_until(lambda: window.document.analysis)
        window.context.tasks.interrupt()
        run_until(lambda: window.workspace.timeline.main_lane.isVisible())
        lane = window.workspace.timeline.main_lane
        QTest.mouseClick(lane, Qt.MouseButton.LeftButton, pos=QPoint(round(lane.x_of(30)), 12))
        run_until(lambda: not window.context.transport.playing)
        section = window.document.lanes.selection.segment
        print(section.start, section.end, flush=True)
        window.close()
        os._exit(0)
    """
    played, printed = record(script, tmp_path, demo_path)
    start, end = map(float, printed.split())
    assert (start, end) == pytest.approx((24, 40), abs=0.05)
    section = demo_song.samples[demo_song.frame_at(start) : demo_song.frame_at(end)]
    [offset] = occurrences(section, played)
    assert offset >= 0 and not played[:offset].any() and not played[offset + len(section) + 512 :].any()


def test_a_click_in_the_table_a_level_or_a_strip_plays_that_section(app, sound):
    table = app.workspace.table
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(table.model().index(5, 1)).center())
    assert app.document.lanes.selection.segment == app.sections[5]
    assert heard(app, sound, app.sections[5].start)

    m, top, height = app.timeline.levels.rows()[-1]
    app.click(app.timeline.levels, 45, top + height / 2)
    assert app.document.lanes.selection.lane == m == LevelLane(10)
    assert heard(app, sound, app.document.lanes.selection.segment.start)

    app.click(app.workspace.matrices.grid.cards["l1"].strip, 96)
    section = app.document.lanes.selection.segment
    assert (
        app.document.lanes.selection.lane == MethodLane("l1") and section.start < 96.5 and section.end > 95.5
    )
    assert heard(app, sound, section.start)


def test_a_click_on_a_matrix_plays_both_passages(app, sound):
    plot = app.workspace.matrices.grid.cards["sdm"].plot
    point = QPoint(plot.x_of(30), plot.x_of(62))
    QTest.mouseClick(plot, LEFT, PLAIN, point)
    for time in plot.times_at(point):
        assert heard(app, sound, plot.picture.edges[column_at(plot.picture.edges, time)])


def test_the_keys_move_among_sections_repeats_and_choruses(app):
    visited = []
    for key in ("Right", "Right", "R", "R", "R", "Left", "J", "J", "Left", "Left"):
        app.press(key)
        app.transport.player.pause()
        visited.append(round(app.document.lanes.selection.segment.start))
    assert visited == [8, 24, 56, 88, 24, 8, 24, 56, 40, 24]


def test_space_seek_and_the_playhead(app, sound):
    app.click(app.timeline.waveform, 50)
    start = app.transport.position
    assert start == pytest.approx(50, abs=0.2) and not app.transport.playing
    app.press("Space")
    assert heard(app, sound, start)
    app.until(lambda: app.transport.position > start + 0.3)
    app.press("Space")
    assert not app.transport.playing
    assert app.window.toolbar.time.text().startswith("0:5") and "bar 2" in app.window.toolbar.place.text()


def test_a_stretch_loops_without_a_gap(app, sound):
    app.document.set_snap("beat")
    app.press("L")
    app.drag(app.timeline.waveform, 30, 31)
    song, stretch = app.document.song, app.document.lanes.selection.segment
    passage = song.samples[song.frame_at(stretch.start) : song.frame_at(stretch.end)]
    sound.advance(2.5)
    first, second = occurrences(passage, sound.output())[:2]
    assert second - first == len(passage)


def test_clicks_on_beats_are_heard(app, sound):
    app.press("B")
    app.click(app.lane, 30)
    song, start = app.document.song, app.sections[2].start
    assert heard(app, sound, start + 0.7)
    assert not occurrences(
        song.samples[song.frame_at(start + 0.4) : song.frame_at(start + 0.6)], sound.output()
    )


def test_clicks_on_boundaries_are_heard_there_alone(app, sound):
    app.press("Shift+B")
    song, boundary = app.document.song, app.sections[2].start
    app.transport.seek(boundary - 0.7)
    app.press("Space")
    assert heard(app, sound, boundary - 0.6) and heard(app, sound, boundary + 0.4)
    across = song.samples[song.frame_at(boundary - 0.1) : song.frame_at(boundary + 0.1)]
    assert not occurrences(across, sound.output())


def test_the_volume_scales_stereo_sound_at_the_files_own_rate(app, sound):
    for _ in range(5):
        app.act("quieter")
    app.click(app.lane, 30)
    song, start = app.document.song, app.sections[2].start
    passage = song.samples[song.frame_at(start + 0.1) : song.frame_at(start + 0.3)]
    sound.advance(0.5)
    assert occurrences(passage * 0.25, sound.output())
    assert (sound.streams[-1].samplerate, sound.streams[-1].channels) == (song.rate, 2)
    app.act("mute")
    sound.advance(0.2)
    assert not sound.output()[-2048:].any() and app.transport.playing


def test_without_a_device_a_banner_says_why(new_app, demo_path, monkeypatch):
    fake_sound.install(monkeypatch, names=())
    app = new_app().open(demo_path)
    app.click(app.lane, 30)
    assert "device" in app.banner("sound") and not app.transport.playing and app.form == "ABCBCDCE"


def test_without_portaudio_a_banner_says_why_and_the_rest_works(new_app, demo_path, monkeypatch):
    fake_sound.remove_portaudio(monkeypatch)
    app = new_app().open(demo_path)
    assert "PortAudio" in app.banner("sound")
    app.click(app.lane, 30)
    assert app.document.lanes.selection.index == 2 and not app.transport.playing
    assert app.transport.position == pytest.approx(24, abs=0.05)


def test_an_unplugged_device_stops_the_sound_says_so_and_another_can_be_chosen(app, sound):
    app.click(app.lane, 30)
    sound.unplug("Speakers")
    app.until(lambda: "Speakers" in app.banner("sound"))
    assert not app.transport.playing
    [menu] = [each for each in app.window.findChildren(QMenu) if each.title() == "&Output device"]
    menu.aboutToShow.emit()
    assert [each.text() for each in menu.actions()] == ["System default", "Headphones"]
    menu.actions()[1].trigger()
    app.press("Space")
    assert app.transport.playing and sound.streams[-1].name == "Headphones" and not app.banner("sound")


@pytest.mark.parametrize("heard_at", [24, 39])
def test_the_slider_keeps_the_selection_on_what_is_heard(app, heard_at):
    app.click(app.lane, 30)
    app.transport.seek(max(heard_at, app.document.lanes.selection.segment.start))
    for m in (10, 2, 7, 5):
        app.workspace.granularity.slider.setValue(m)
        section = app.document.lanes.selection.segment
        assert section.start < heard_at + 0.5 < section.end
