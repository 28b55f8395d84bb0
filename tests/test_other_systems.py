"""What Windows and macOS do differently, as far as it can be brought about on any system."""

import errno
import os
import shutil
import subprocess
import sys
import tomllib
import unicodedata
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

from msa_gui.audio.playback import devices
from msa_gui.cli.main import main
from msa_gui.cli.patterns import expanded
from msa_gui.errors import WriteError
from msa_gui.files import atomic
from msa_gui.library import batch
from msa_gui.ui import launch
from tests import fake_sound

LAB = "0\t10\t副歌\n10\t20\tB\n"


def test_any_name_goes_through_a_pipe_with_an_old_code_page(tmp_path):
    (tmp_path / "曲.lab").write_bytes(LAB.encode())
    (tmp_path / "a.svl").write_bytes(
        '<sv><model id="1" dataset="0" sampleRate="1"/><dataset id="0"><point frame="0" duration="9"/>'
        '</dataset><layer model="1" name="曲"/></sv>'.encode()
    )
    commands = [["evaluate", str(tmp_path), str(tmp_path)], ["convert", str(tmp_path / "a.svl"), "--list"]]
    commands.append(["convert", "曲"])
    script = f"from msa_gui.cli.main import main; print([main(each) for each in {commands!a}])"
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | {"PYTHONIOENCODING": "cp1252"}, capture_output=True
    )
    assert done.stdout.decode().count("曲") == 2 and done.stdout.decode().split()[-3:] == ["[0,", "0,", "1]"]
    assert "Cannot read 曲" in done.stderr.decode()


def test_patterns_are_expanded_where_the_shell_leaves_them(short_path, tmp_path, capsys):
    album = tmp_path / "Album [2020]"
    album.mkdir()
    for name in ("b.wav", "a.wav", "c.flac"):
        shutil.copy(short_path, album / name)
    assert main(["analyze", str(album / "*.wav"), "--out-dir", str(tmp_path / "out")]) == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.lab", "b.lab"]
    assert capsys.readouterr() == ("", "")  # and no progress bar goes into a log
    assert main(["convert", str(tmp_path / "out" / "a.*")]) == 0
    with pytest.raises(SystemExit):
        main(["convert", str(tmp_path / "out" / "?.lab")])
    assert "matches 2 files" in capsys.readouterr().err
    assert main(["analyze", str(album / "*.mp3")]) == 1
    assert "*.mp3: " in capsys.readouterr().err


def test_a_home_folder_and_a_stray_quote(monkeypatch):
    assert expanded("~") == [Path.home()]
    monkeypatch.setattr("msa_gui.cli.patterns.sys", SimpleNamespace(platform="win32"))
    assert expanded('My Music"') == [Path("My Music")]


@pytest.mark.parametrize(("refusals", "content"), [(2, "new"), (99, "old")])
def test_a_file_that_another_program_holds_open(refusals, content, tmp_path, monkeypatch):
    replace, attempts = Path.replace, []

    def in_use(self, target):
        attempts.append(target)
        if len(attempts) > refusals:
            return replace(self, target)
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(Path, "replace", in_use)
    (tmp_path / "a.csv").write_text("old")
    if content == "new":
        atomic.write_atomically(tmp_path / "a.csv", b"new")
    else:
        with pytest.raises(WriteError, match="another program has it open"):
            atomic.write_atomically(tmp_path / "a.csv", b"new")
    assert [each.read_text() for each in tmp_path.iterdir()] == [content]


def test_the_null_device_of_windows_is_written_to_and_not_replaced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(atomic, "sys", SimpleNamespace(platform="win32"))
    with atomic.atomic_file(Path("NUL")) as file:
        assert file.name == "NUL"


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    def pool(workers, *_):
        raise LookupError(workers)

    monkeypatch.setattr("concurrent.futures.process.ProcessPoolExecutor", pool)
    monkeypatch.setattr(batch, "sys", SimpleNamespace(platform="win32"))
    with pytest.raises(LookupError, match=r"^61$"):
        next(batch.run_batch([], 100))


def test_a_device_whose_name_was_cut_is_listed_once_and_still_found(monkeypatch):
    whole = "Speakers (Realtek High Definition Audio)"
    alike = [f"Digital Output (A Long Interface, {n})" for n in (1, 2)]
    fake_sound.install(monkeypatch, ["Headphones", whole[:31], whole, *alike])
    assert list(devices.output_devices()) == ["Headphones", whole, *alike]
    assert devices.find_device(whole[:31])["index"] == devices.find_device(whole)["index"] == 1


def test_without_a_console_a_failure_to_start_is_shown_in_a_box(monkeypatch):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _, text, *__: shown.append(text))
    monkeypatch.setattr("ctypes.windll", SimpleNamespace(user32=user32), raising=False)
    monkeypatch.setattr(launch, "sys", SimpleNamespace(platform="win32", stderr=None, __stderr__=None))
    monkeypatch.setattr(launch, "prepare", lambda _: (None, None))  # its settings are for a whole process
    monkeypatch.setitem(sys.modules, "msa_gui.ui.application", None)
    assert launch.main([]) == 1
    assert shown[0].startswith("Cannot start Qt")


def test_open_with_on_macos_opens_the_song(short_path):
    script = """
import os, sys
from PySide6.QtGui import QFileOpenEvent
from msa_gui.document.tasks import TaskRunner
from msa_gui.ui.application import start
application, window = start(TaskRunner())
window.opener.open = lambda path: print(path, flush=True)
for name in (sys.argv[1], os.environ["SONG"]):  # an argument, which has been seen to, and then a drop
    application.sendEvent(application, QFileOpenEvent(name))
os._exit(0)
"""
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "SONG": str(short_path)}
    printed = subprocess.check_output([sys.executable, "-c", script, "a.wav"], env=environment, text=True)
    assert printed.splitlines() == [str(short_path)]


def test_an_accent_stored_apart_from_its_letter_still_pairs(tmp_path):
    for folder, form in (("references", "NFC"), ("estimates", "NFD")):
        (tmp_path / folder).mkdir()
        (tmp_path / folder / unicodedata.normalize(form, "Café.lab")).write_bytes(LAB.encode())
    assert main(["evaluate", str(tmp_path / "references"), str(tmp_path / "estimates")]) == 0


@pytest.mark.parametrize(
    ("system", "machine", "allowed"), [("darwin", "x86_64", False), ("darwin", "arm64", True)]
)
def test_an_intel_mac_gets_a_numba_that_has_a_wheel(system, machine, allowed):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    needs = [each for each in map(Requirement, project["dependencies"]) if each.name == "numba"]
    here = {"sys_platform": system, "platform_machine": machine}
    assert (
        all("0.63" in each.specifier for each in needs if not each.marker or each.marker.evaluate(here))
        == allowed
    )
