import os
from types import SimpleNamespace

import pytest

from msa_gui.audio.decode import decode, sndfile
from tests.audio_files import write_kind


@pytest.mark.parametrize("kind", ["wav", "flac", "mp3", "m4a-aac"])
def test_on_windows_no_descriptor_is_left_to_libsndfile_to_close(kind, music, tmp_path, monkeypatch):
    held = []

    def dup(descriptor):
        held.append(os.dup(descriptor))
        return held[-1]

    def close(descriptor):
        os.close(descriptor)
        held.remove(descriptor)

    path = write_kind(kind, *music, tmp_path)
    expected = decode(path).samples
    monkeypatch.setattr(sndfile, "_ON_WINDOWS", True)
    monkeypatch.setattr(sndfile, "os", SimpleNamespace(**vars(os) | {"dup": dup, "close": close}))
    assert (decode(path).samples == expected).all() and not held
