import numpy as np
import pytest
import soundfile

from msa_gui.audio.tags import read_tags


@pytest.mark.parametrize("ending", ["flac", "ogg", "wav", "mp3"])
def test_tags_that_libsndfile_wrote(tmp_path, ending):
    with soundfile.SoundFile(tmp_path / f"a.{ending}", "w", 44100, 1) as file:
        file.title, file.artist = "Two\nlines", "Us"
        file.write(np.zeros(9999))
    assert read_tags(tmp_path / f"a.{ending}") == ("Two lines", "Us")


def test_the_name_stands_in_for_a_title(tmp_path):
    soundfile.write(tmp_path / "No. 1.wav", np.zeros(99), 44100)
    (tmp_path / "bad.mp3").write_text("not sound")
    found = [read_tags(tmp_path / name) for name in ("No. 1.wav", "bad.mp3", "gone.ogg")]
    assert found == [("No. 1", ""), ("bad", ""), ("gone", "")]
