import numpy as np
import pytest
import soundfile

from msa_gui.document.matrices import MATRIX_METHODS
from msa_gui.features.beat_sync import MAX_COLUMNS
from tests.portaudio import occurrences

RATE = 22050
REPEATS = 96
LAST = REPEATS * 112  # where the last 48 seconds begin, which are like nothing before them


@pytest.fixture
def longest_set(demo_song, tmp_path):
    """Three hours to the sample: the demo over and over, and then part of it backwards."""
    path = tmp_path / "set.wav"
    with soundfile.SoundFile(path, "w", RATE, 1) as file:
        for _ in range(REPEATS):
            file.write(demo_song.mono)
        file.write(demo_song.mono[24 * RATE : 72 * RATE][::-1])
    yield path
    path.unlink()


def test_three_hours_are_analysed_zoomed_played_and_edited_to_their_end(empty_app, sound, longest_set):
    app = empty_app.open(longest_set)
    assert app.sections[-1].end == app.document.song.duration == 3 * 3600
    assert "in groups of 20" in app.banner("analysis") and not app.banner("stage")
    for name in MATRIX_METHODS:
        assert MAX_COLUMNS / 2 < len(app.matrix(name).picture.values) <= MAX_COLUMNS
    assert app.starts[-1] == LAST
    assert np.diff(app.document.beats.times[-300:-100]) == pytest.approx(0.5, abs=0.02)

    app.document.viewport.show(LAST - 252, 300)
    for name in MATRIX_METHODS:
        assert np.ptp(app.workspace.matrices.grid.cards[name].plot.pixels(200)[0]) > 100
    app.document.viewport.show(LAST - 4, 16)
    app.click(app.lane, LAST + 8)
    start = round((app.sections[-1].start + 0.05) * RATE)
    passage, _ = soundfile.read(longest_set, RATE // 5, start, always_2d=True)
    app.until(lambda: occurrences(passage, sound.output()))
    app.drag(app.lane, app.sections[-1].start, LAST + 4.3)
    assert app.starts[-1] == LAST + 4
