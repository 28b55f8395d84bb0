"""A short recording that lowered thresholds make long. tests/benchmarks/speed.py gives `--three-hours`."""

import mmap

import numpy as np
import pytest
import soundfile

from msa_gui.audio.decode import buffers
from msa_gui.document import document
from msa_gui.document.matrices import MATRIX_METHODS
from msa_gui.features import beat_sync
from msa_gui.pipeline import song_file
from msa_gui.structure.fused import grid
from tests.portaudio import occurrences

RATE = 22050


@pytest.fixture
def long_set(new_app, demo_song, tmp_path, monkeypatch, request):
    """The demo many times, then part of it backwards. Also that part's ends, and the beats to a column."""
    monkeypatch.setattr(song_file, "DiskCache", lambda: None)
    is_full = request.config.getoption("--three-hours")
    repeats, tail, pooled = (96, 48, 20) if is_full else (2, 16, 8)
    if not is_full:
        monkeypatch.setattr(buffers, "SPILL_BYTES", 1 << 20)
        monkeypatch.setattr(beat_sync, "MAX_COLUMNS", 100)
        monkeypatch.setattr(grid, "_MAX_BEATS", 260)
        monkeypatch.setattr(document, "_LIKELY_ONE_PIECE", 60)
        monkeypatch.setattr(song_file, "_SLOW_TO_HASH", 1 << 20)
    path = tmp_path / "set.wav"
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        for _ in range(repeats):
            file.write(demo_song.mono)
        file.write(demo_song.mono[24 * RATE : (24 + tail) * RATE][::-1])
    yield path, repeats * 112, repeats * 112 + tail, pooled
    path.unlink()


@pytest.mark.still_playhead
def test_a_long_recording_is_analysed_zoomed_played_and_edited_to_its_end(empty_app, sound, long_set):
    path, last, duration, pooled = long_set
    app = empty_app.open(path)
    assert app.sections[-1].end == app.document.song.duration == duration
    assert isinstance(app.document.song.samples.base, mmap.mmap)
    assert f"in groups of {pooled}" in app.banner("analysis") and not app.banner("stage")
    for name in MATRIX_METHODS:
        assert beat_sync.MAX_COLUMNS / 2 < len(app.matrix(name).picture.values) <= beat_sync.MAX_COLUMNS
    assert app.starts[-1] == last
    assert np.diff(app.document.beats.times[-300:-100]) == pytest.approx(0.5, abs=0.02)

    app.document.viewport.show(duration - (span := min(300, duration / 2)), span)
    for name in MATRIX_METHODS:
        assert np.ptp(app.workspace.matrices.grid.cards[name].plot.pixels(200)[0]) > 100
    app.document.viewport.show(last - 4, 16)
    app.click(app.lane, last + 8)
    sound.advance(0.5)
    passage, _ = soundfile.read(
        path, RATE // 5, round((app.sections[-1].start + 0.05) * RATE), always_2d=True
    )
    assert occurrences(passage, sound.output())
    app.drag(app.lane, app.sections[-1].start, last + 4.3)
    assert app.starts[-1] == last + 4
