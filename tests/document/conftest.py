import numpy as np
import pytest
import soundfile

from msa_gui.pipeline import plan, song_file
from msa_gui.pipeline.cache import DiskCache
from msa_gui.structure.pieces import numbered_pieces

SPANS = ((0, 32), (36, 68))


@pytest.fixture
def album_path(demo_song, tmp_path, tmp_path_factory, monkeypatch):
    """The demo's first verse and chorus, a pause, and the same again. Finding them has tests of its own."""
    part = demo_song.mono[8 * 22050 : 40 * 22050]
    soundfile.write(
        tmp_path / "album.wav", np.concatenate([part, np.zeros(4 * 22050, np.float32), part]), 22050
    )
    monkeypatch.setattr(plan, "find_pieces", lambda *_: numbered_pieces(SPANS))
    monkeypatch.setattr(song_file, "DiskCache", lambda: DiskCache(tmp_path_factory.getbasetemp() / "albums"))
    return tmp_path / "album.wav"
