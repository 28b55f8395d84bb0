# ruff: noqa: E402
from msa_gui.concurrency import keep_blas_to_one_thread

keep_blas_to_one_thread()  # as in the app. On a busy machine, its threads spin while they wait for each other

import json
import os
from pathlib import Path

import numpy as np
import pytest
import soundfile
import soxr
from hypothesis import settings

from msa_gui.audio import demo
from msa_gui.audio.decode import decode
from msa_gui.audio.song import ANALYSIS_RATE
from msa_gui.pipeline import plan, song_file
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.parameters import Parameters
from msa_gui.structure.pieces import numbered_pieces

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


def pytest_addoption(parser):
    parser.addoption("--three-hours", action="store_true", help="run test_long_recording.py at full length")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(items):
    """A file's tests go to one worker, which makes its fixtures once. The window's even out the end."""
    for item in items:
        if item.path.parent.name != "ui" and not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Keep every test out of the user's cache, settings and recovered edits."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("MSA_GUI_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def common_cache(tmp_path_factory):
    """One for all workers."""
    folder = tmp_path_factory.getbasetemp()
    return DiskCache((folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "results")


@pytest.fixture
def cached_analyses(common_cache, monkeypatch):
    """What an earlier test has analysed is not analysed again. Not for a test that patches a stage."""
    monkeypatch.setattr(song_file, "DiskCache", lambda: common_cache)


@pytest.fixture
def released_parameters(monkeypatch):
    """Files hold only the parameters that the samples have, so that they can be compared whole."""
    names = json.loads((Path(__file__).parent / "document" / "format-3.msa").read_bytes())["parameters"]
    as_json = Parameters.as_json
    monkeypatch.setattr(Parameters, "as_json", lambda self: {name: as_json(self)[name] for name in names})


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


@pytest.fixture
def concert_path(demo_song, tmp_path, monkeypatch):
    """Half of the demo, and then the same a quarter faster. Finding the two has tests of its own."""
    half, pause = demo_song.mono[: 56 * ANALYSIS_RATE], np.zeros(4 * ANALYSIS_RATE, np.float32)
    soundfile.write(tmp_path / "concert.wav", np.r_[half, pause, soxr.resample(half, 5, 4)], ANALYSIS_RATE)
    monkeypatch.setattr(plan, "find_pieces", lambda *_: numbered_pieces(((0, 56), (60, 104.8))))
    return tmp_path / "concert.wav"
