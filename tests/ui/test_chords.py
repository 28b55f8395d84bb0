"""Chords in the window."""

import numpy as np
import pytest
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QCheckBox, QLabel, QLineEdit

from msa_gui.annotations.chords.strokes import strokes
from msa_gui.annotations.model import Segment
from msa_gui.audio.playback.clicks import ClickTrack
from tests import found_chords
from tests.ui.driver import LEFT, PLAIN, button

pytestmark = pytest.mark.still_playhead


@pytest.fixture
def app(app, monkeypatch):
    found_chords.install(monkeypatch)
    assert not (app.timeline.chords.isVisible() or app.workspace.now_and_next.isVisible())
    app.window.toolbar.chords.click()
    assert app.settle().document.viewport.span < 60
    app.document.viewport.show_all()
    return app


def shown(app, time):
    app.transport.seek(time)
    panel = app.workspace.now_and_next
    return panel.now, panel.next, app.window.toolbar.chords.text().strip()


def test_the_chord_now_and_next_and_the_key_follow_the_pitch_the_capo_and_the_notation(app):
    assert app.timeline.chords.isVisible() and shown(app, 8.7) == ("C", "G?", "C major")
    assert app.workspace.now_and_next.beats_left == 3
    app.act("higher")
    assert shown(app, 12.2) == ("B♭m", "G♭", "D♭ major")
    app.act("capo 1")
    assert shown(app, 12.2) == ("Am", "F", "D♭ major, capo 1")
    app.act("notation nashville")
    assert shown(app, 92.2) == ("5m", "♭3", "E♭ major, capo 1")


def test_a_chord_is_typed_over_and_one_that_cannot_be_read_keeps_the_dialog_open(app):
    def answer(dialog):
        line = dialog.findChild(QLineEdit)
        assert line.text() == "G"
        line.setText("Hm")
        button("Correct")(dialog)
        assert dialog.isVisible() and any(
            "“Hm” is not" in each.text() for each in dialog.findChildren(QLabel)
        )
        line.setText("Bm")
        dialog.findChild(QCheckBox).setChecked(True)
        button("Correct")(dialog)

    app.answers.append(answer)
    QTest.mouseDClick(app.timeline.chords, LEFT, PLAIN, app.point(app.timeline.chords, 11))
    app.settle()
    assert [shown(app, time)[0] for time in (11, 43, 27)] == ["Bm", "Bm", "G"]
    assert app.window.isWindowModified()


def test_zooming_to_read_makes_room_to_drag_a_change(app):
    app.document.viewport.show_all()
    app.transport.seek(12)
    app.timeline.chords_title.linkActivated.emit("")
    assert "Zoom" not in app.timeline.chords_title.text()
    app.drag(app.timeline.chords, 14, 15.1)
    assert app.window.context.chord_editor.chord_at(14.7).label == "A:min"


def test_they_are_played_over_the_song_only_while_that_is_asked_for(app):
    def count():
        return len(
            app.transport.player._clicks.between(
                8 * app.document.song.rate - 99, 9.9 * app.document.song.rate
            )
        )

    app.act("hear chords")
    assert count() == 4
    app.act("chords")
    assert count() == 0 and not app.window.commands.actions["hear chords"].isChecked()


def test_a_stroke_sounds_the_chords_notes_over_its_bass_at_the_pitch_played():
    [(time, notes)] = strokes((Segment(1, 1.5, "C:maj/3"), Segment(1.5, 3, "N")), None, semitones=2)
    [(frame, sound)] = ClickTrack([], [], [], 8000, [(time, notes)]).between(0, 16000)
    spectrum = np.abs(np.fft.rfft(sound.samples[:, 0], 8000))
    levels = {midi: spectrum[round(440 * 2 ** ((midi - 69) / 12))] for midi in range(43, 69)}
    assert frame == 8000 and sorted(sorted(levels, key=levels.get)[-4:]) == [54, 57, 62, 66]  # F#, A, D, F#
