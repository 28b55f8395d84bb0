import os
import shutil
import sys

import pytest

from tests.released.record import RELEASES, write_inputs

DISPLAY_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")

if sys.platform == "linux" and not any(map(os.environ.get, DISPLAY_VARIABLES)):
    os.environ["QT_QPA_PLATFORM"] = "offscreen"  # for `qapp`


@pytest.fixture(scope="session")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        write_inputs()
    return folder


@pytest.fixture(autouse=True)
def among_the_inputs(inputs, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(inputs, tmp_path / "work"))


@pytest.fixture
def no_display(monkeypatch):
    if sys.platform != "linux":
        pytest.skip("other systems always have a display")
    for name in DISPLAY_VARIABLES:
        monkeypatch.delenv(name, raising=False)


@pytest.fixture(params=RELEASES)
def release(request):
    return request.param
