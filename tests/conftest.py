from pathlib import Path

import pytest
import soundfile
from hypothesis import settings

from msa_gui.audio import demo
from msa_gui.audio.decode import decode

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Keep every test out of the user's cache, settings and recovered edits."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("MSA_GUI_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def shared():
    if not SHARED.is_dir():
        pytest.skip("the annotated music and sample annotations are not beside this checkout")
    return SHARED


@pytest.fixture(scope="session")
def demo_path(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.wav"
    soundfile.write(path, *demo.synthesize(), subtype="PCM_16")
    return path


@pytest.fixture(scope="session")
def demo_song(demo_path):
    return decode(demo_path)


@pytest.fixture(scope="session")
def short_path(demo_song, tmp_path_factory):
    """The demo's first verse and chorus: another song, and a quick one."""
    path = tmp_path_factory.mktemp("short") / "short.wav"
    soundfile.write(path, demo_song.samples[8 * demo_song.rate : 40 * demo_song.rate], demo_song.rate)
    return path
