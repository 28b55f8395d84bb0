"""Speed, pitch, the count-in and loops, through the window. Time passes only in `listen`."""

import numpy as np
import pytest
import soundfile
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QToolButton

from msa_gui.annotations.model import Beats
from msa_gui.audio.playback.pace import Pace
from msa_gui.document.results import BEATS
from msa_gui.ui.timeline.loop_marks import captions
from tests.portaudio import levels, needs_portaudio, occurrences, pitch_of, record
from tests.ui.driver import LEFT, PLAIN, file, typed

pytestmark = pytest.mark.still_playhead
SHIFT = Qt.KeyboardModifier.ShiftModifier


def beat_activations(app, sound, seconds):
    """Returns the playhead."""
    sound.advance(seconds)
    app.until(lambda: app.transport.position == app.transport.player.position)
    return app.transport.position


def loop_of(app):
    """Its edges, having checked that Loop is lit just when there is one."""
    assert app.window.commands.actions["loop"].isChecked() == bool(app.transport.loop)
    return [round(time, 1) for each in app.transport.loop for time in (each.start, each.end)]


@needs_portaudio
def test_real_portaudio_gets_a_loop_at_70_percent_with_the_right_period_and_pitch_and_no_gap(tmp_path):
    rate, path = 22050, tmp_path / "notes.wav"
    notes = np.repeat([110, 220, 330, 440, 660, 880], rate)
    soundfile.write(path, 0.5 * np.sin(2 * np.pi * np.cumsum(notes) / rate), rate)
    script = """
        import os, sys, pathlib
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from msa_gui.document.tasks import TaskRunner
        from msa_gui.ui.application import start
        from tests.portaudio import stop_after
        from tests.ui.event_loop import run_until
        application, window = start(TaskRunner())
        stop_after(14)
        window.opener.open(pathlib.Path(sys.argv[1]))
        run_until(lambda: window.document.song)
        window.context.tasks.interrupt()
        # Not dragged, or the sound would depend on the width of the waveform.
        window.document.lanes.select_passage(1, 4)
        for name in [*["slower"] * 6, "loop selection"]:
            window.commands.actions[name].trigger()
        [loop] = window.context.transport.loop
        run_until(lambda: not window.context.transport.playing)
        print(loop.duration, flush=True)
        window.close()
        os._exit(0)
    """
    played, printed = record(script, tmp_path, path)
    assert float(printed) == 3
    played = played[np.flatnonzero(played[:, 0])[0] :]
    passes = occurrences(played[: 3 * rate], played)
    assert np.diff(passes) == pytest.approx([float(printed) * rate / 0.7] * 2, abs=1)
    for first in passes:
        held = [played[first + round((second + 0.2) * rate / 0.7) :][: rate // 2] for second in range(3)]
        assert [pitch_of(each, rate) for each in held] == pytest.approx([220, 330, 440], rel=0.002)
    assert levels(played[rate // 10 : 13 * rate], rate // 100).min() > 0.2  # the notes have 0.35


def test_the_panel_sets_speed_and_pitch_while_playing_and_a_new_song_is_normal_again(app, sound, short_path):
    button = app.window.toolbar.practice
    plain = button.grab().toImage().pixelColor(3, button.height() // 2)
    app.click(app.lane, 30)
    QTest.mouseClick(button, LEFT)
    panel = button.panel
    steps = {each.accessibleName(): each for each in panel.findChildren(QToolButton)}
    QTest.mouseClick(panel.speed.slider, LEFT, PLAIN, QPoint(0, panel.speed.slider.height() // 2))
    for name in ("Speed: more", "Speed: more", "Pitch: less"):
        QTest.mouseClick(steps[name], LEFT)
    assert (panel.speed.value.text(), panel.pitch.value.text()) == ("60%, 72 BPM", "1 semitone down")
    assert button.text().startswith("Speed 60%, pitch \u22121")
    assert button.grab().toImage().pixelColor(3, button.height() // 2) != plain
    before = beat_activations(app, sound, 0.3)
    assert beat_activations(app, sound, 1) - before == pytest.approx(0.6, abs=0.002)

    QTest.mouseClick(panel.normal, LEFT)
    song, now = app.document.song, beat_activations(app, sound, 0.6)
    assert occurrences(song.samples[song.frame_at(now - 0.3) : song.frame_at(now)], sound.output())
    panel.close()

    for key in ("Ctrl+Right", "Shift+Up", "W", "L"):
        app.press(key)
    assert app.transport.pace == Pace(105, 1, rise=2) and loop_of(app)
    app.open(short_path)
    assert button.text().startswith("Speed and pitch") and app.transport.pace == Pace() and not loop_of(app)
    assert not app.window.commands.actions["speed up"].isChecked()


def test_a_count_in_leads_into_a_loop_that_speeds_up(app, sound):
    app.document.set_snap("beat")
    for key in ("Ctrl+Left", "Q", "W", "L"):
        app.press(key)
    app.drag(app.timeline.waveform, 30, 31)
    start = app.transport.loop[0].start
    assert beat_activations(app, sound, 2) == start
    app.until(lambda: "counting in" in app.window.toolbar.place.text())
    clicks = np.flatnonzero(sound.output()[:, 0]) / app.document.song.rate
    assert clicks[np.diff(clicks, prepend=-1) > 0.1] == pytest.approx(np.arange(4) * 0.5 / 0.95, abs=0.01)
    shown = []
    for _ in range(4):
        assert start < beat_activations(app, sound, 1) < start + 1
        shown.append(app.window.toolbar.practice.text().split()[1].rstrip(","))
    assert shown == ["95%", "97%", "99%", "100%"] and "bar 16" in app.window.toolbar.place.text()
    app.transport.set_pace(Pace(97))
    app.press("Ctrl+Right")
    assert app.transport.pace.percent == 100


def test_a_run_up_enters_the_loop_and_a_click_past_it_puts_the_light_out(app, sound):
    app.click(app.lane, 30)
    app.press("L")
    app.drag(app.timeline.waveform, 40, 25.7)
    app.click(app.timeline.waveform, 26.3)  # on the handle
    assert loop_of(app) == [24, 26]
    app.click(app.timeline.waveform, 23)
    assert beat_activations(app, sound, 4) == pytest.approx(25, abs=0.2) and loop_of(app) == [24, 26]
    app.click(app.timeline.waveform, 50)
    assert beat_activations(app, sound, 1) == pytest.approx(51, abs=0.2) and loop_of(app) == []
    app.press("Shift+L")
    assert loop_of(app) == [24, 26] and app.transport.position == pytest.approx(24, abs=0.05)
    app.press("L")
    assert beat_activations(app, sound, 2.5) > 26.3 and app.transport.playing


def test_a_loop_is_shaped_without_a_jump_and_says_what_it_holds(app, sound):
    wave = app.timeline.waveform
    app.click(app.lane, 30)
    now = beat_activations(app, sound, 2.5)
    for time, edges in ((60, [24, 72]), (10, [8, 72]), (30, [8, 40])):
        QTest.mouseClick(app.lane, LEFT, SHIFT, app.point(app.lane, time))
        assert loop_of(app) == edges
    assert captions(app.document, app.transport.loop[0])[0] == "Loop: Verse + Chorus, bars 5\u201320"
    band = [wave.grab().toImage().pixelColor(app.point(wave, time, 0)) for time in (6, 10, 38, 42)]
    assert [each == wave.palette().highlight().color() for each in band] == [False, True, True, False]

    app.drag(wave, 8, 12.7)
    app.drag(wave, 40, 35, SHIFT)
    app.press("L")
    app.press("L")
    assert loop_of(app) == [12, pytest.approx(35, abs=0.11)] and app.transport.position == now
    assert captions(app.document, app.transport.loop[0])[0] == "Loop: bars 7\u201318"
    app.press("Left")
    assert app.transport.position == pytest.approx(12, abs=0.05) and loop_of(app)[0] == 12
    app.drag(wave, 12, 90)
    assert loop_of(app)[0] == 34 and app.document.work.annotation is None


def test_selecting_another_section_or_editing_it_leaves_the_loop_alone(app):
    app.press("L")
    app.drag(app.timeline.waveform, 20, 30)
    wave = app.timeline.waveform
    veiled = wave.grab().toImage().pixelColor(app.point(wave, 35))
    app.document.lanes.select(app.document.lanes.main, 2)
    assert wave.grab().toImage().pixelColor(app.point(wave, 35)) != veiled
    app.drag(app.lane, 40, 44)
    assert app.starts[3] == 44 and loop_of(app) == [20, 30]
    app.drag(wave, 61.2, 70.7, SHIFT)  # a new one, which does not snap
    assert loop_of(app) == pytest.approx([61.2, 70.7], abs=0.11) and app.transport.playing


def test_the_toolbar_counts_bars_and_tempo_by_the_piece(app):
    times = np.r_[0:40:0.5, 50:100:0.75]
    positions = np.r_[np.arange(80) % 4, np.arange(len(times) - 80) % 3] + 1
    app.document.results.preload(BEATS, Beats(times, positions, piece_starts=(50.0,)))
    app.document.beats_changed.emit()
    toolbar, shown = app.window.toolbar, []
    for time in (10.6, 53.1):
        app.transport.seek(time)
        shown.append((toolbar.place.text().split("bar ")[-1], toolbar.tempo.text().strip()))
    assert shown == [("6, beat 2", "120 BPM, in 4"), ("2, beat 2", "80 BPM, in 3")]


def test_a_shaped_loop_outlasts_a_rename_and_is_saved_with_the_speed(app, new_app, tmp_path):
    app.document.lanes.select_passage(26, 44)
    app.act("loop selection")
    app.act("play")
    app.transport.set_pace(Pace().at(70).transposed(-2))
    app.act("count in")
    app.answers.append(typed("Hook", "Rename"))
    app.click(app.lane, 32)
    QTest.mouseDClick(app.lane, LEFT, PLAIN, app.point(app.lane, 32))
    app.settle()
    assert (app.sections[2].name, loop_of(app), app.transport.playing) == ("Hook", [26, 44], False)

    app.act("save", file(tmp_path / "song"))
    again = new_app().open(tmp_path / "song.msa")
    assert (loop_of(again), again.transport.pace, again.transport.counts_in) == (
        [26, 44],
        app.transport.pace,
        True,
    )
