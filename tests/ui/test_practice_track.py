import threading

import numpy as np
import pytest
import soundfile

from msa_gui.audio import practice_track
from msa_gui.audio.playback.pace import Pace
from msa_gui.audio.tags import Tags, read_tags
from tests.ui.driver import button, file


def test_the_dialog_starts_from_what_is_heard_and_writes_that(app, tmp_path):
    def check_preset(dialog):
        assert dialog.source.currentText() == "The selection: 0:08 to 0:10"
        assert (dialog.speed.text(), dialog.pitch.text()) == ("80%", "+2 semitones")
        assert dialog.counts_in.isChecked() and dialog.clicks.isChecked()
        assert dialog.remark.text() == "It will last 0:05."
        dialog.format.setCurrentText("FLAC")
        button("Export…")(dialog)

    def check_name(dialog):
        assert dialog.selectedFiles()[0].endswith("demo - practice, 80%, pitch +2.flac")
        file(tmp_path / "slow")(dialog)

    app.window.context.editor.set_tags(Tags("Mine", "Us"))
    app.document.lanes.select_passage(8, 10)
    app.transport.seek(8)
    app.transport.set_looping(True)
    app.transport.set_pace(Pace(80, 2))
    app.transport.set_count_in(True)
    app.act("beat clicks")
    app.act("practice track", check_preset, check_name)
    written, rate = soundfile.read(tmp_path / "slow.flac")
    assert len(written) / rate == pytest.approx(5, abs=0.05)  # a bar of 2 s, and 2 s of the song
    assert not written[round(0.1 * rate) : round(0.6 * rate)].any()  # between two clicks of the count-in
    bell = np.abs(np.fft.rfft(written[round(3.1 * rate) : round(3.2 * rate), 0], rate))
    assert bell[700:].argmax() + 700 == pytest.approx(1000, abs=30)  # the click on the second beat
    assert read_tags(tmp_path / "slow.flac") == ("Mine", "Us")


def test_progress_is_shown_and_cancel_leaves_no_file(app, tmp_path, monkeypatch):
    cancelled, rendered = threading.Event(), practice_track._rendered

    def held(*arguments):
        for block in rendered(*arguments):
            yield block
            cancelled.wait(120)

    monkeypatch.setattr(practice_track, "_rendered", held)
    app.answers += [button("Export…"), file(tmp_path / "all.mp3")]
    app.window.commands.actions["practice track"].trigger()
    try:
        app.until(lambda: app.tasks.shown.fraction)
        app.tasks.interrupt()
    finally:
        cancelled.set()
    app.drain()
    assert not list(tmp_path.iterdir())
