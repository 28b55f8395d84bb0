"""`msa fit` and `msa loop` on the demo song, whose bars last 2 s and whose chords are known."""

import shutil
import struct
from dataclasses import replace

import numpy as np
import pytest
import soundfile

import msa_gui
from msa_gui.annotations.arrangement import Arrangement, Wishes
from msa_gui.cli.main import main
from msa_gui.document.opening import open_file
from msa_gui.document.project.file import save_project

pytestmark = pytest.mark.usefixtures("cached_analyses")


def printed(capsys, *arguments, status=0):
    assert main([*map(str, arguments)]) == status
    out, err = capsys.readouterr()
    return [tuple(map(float, line.split("\t"))) for line in out.splitlines()], err


@pytest.mark.parametrize(("text", "length"), [("1:20", 80), ("176", 176)])
def test_the_file_is_the_printed_passages_joined_on_the_bar(demo_path, tmp_path, capsys, text, length):
    passages, said = printed(capsys, "fit", demo_path, "--length", text, "-o", tmp_path / "edit.flac")
    source, rate = soundfile.read(demo_path, dtype="int16")
    edit = soundfile.read(tmp_path / "edit.flac", dtype="int16")[0]
    assert not said and soundfile.info(tmp_path / "edit.flac").subtype == "PCM_16"
    assert abs(len(edit) / rate - length) <= 3 and len(passages) > 1
    assert passages[0][0] == 0 and round(passages[-1][1] * rate) == len(source)
    offset = 0
    for start, end in passages:
        first, stop = round(start * rate), round(end * rate)
        kept = stop - first - round(0.03 * rate)
        assert np.array_equal(edit[offset : offset + kept], source[first : first + kept])
        assert abs((offset - first + rate) % (2 * rate) - rate) < 0.003 * rate
        offset += stop - first
    assert offset == len(edit)


def test_exact_and_fade_give_just_that_length(demo_path, tmp_path):
    exact = msa_gui.fit(demo_path, "0:47", tmp_path / "exact.wav", exact=True)
    assert soundfile.info(tmp_path / "exact.wav").duration == pytest.approx(47, abs=1e-4)
    assert exact.duration == pytest.approx(47) and 0 < abs(exact.speed - 1) <= 0.05
    assert msa_gui.fit(demo_path, 30, tmp_path / "faded.wav", fade=True).passages == ((0, 30),)
    sound, rate = soundfile.read(tmp_path / "faded.wav")
    assert len(sound) == 30 * rate and np.abs(sound[-rate // 5 :]).max() < 0.01


def test_a_project_brings_its_wishes_and_its_own_arrangement(demo_path, tmp_path, capsys):
    project, path = open_file(demo_path).as_project(), tmp_path / "demo.msa"
    save_project(project, path)
    assert "holds no arrangement" in printed(capsys, "fit", path, status=2)[1]
    work = replace(
        project.work, arrangement=Arrangement(((24, 40),)), wishes=Wishes(((72, 88),), ((24, 40),))
    )
    save_project(replace(project, work=work), path)
    assert printed(capsys, "fit", path)[0] == [(24, 40)]
    passages = printed(capsys, "fit", path, "--length", 80)[0]
    assert any(start < 72.1 and end > 87.9 for start, end in passages)
    assert not any(start < 39.9 and end > 24.1 for start, end in passages)


def test_a_loop_is_whole_bars_and_its_file_jumps_without_a_step(demo_path, tmp_path, capsys):
    loops, _ = printed(capsys, "loop", demo_path, "-o", tmp_path / "loop.wav")
    assert len(loops) == 5 and loops == [
        pytest.approx(each, abs=1e-6) for each in msa_gui.loop(demo_path).passages
    ]
    assert all(end - start >= 15 and abs((end - start + 1) % 2 - 1) < 0.003 for start, end in loops)
    content, (sound, rate) = (tmp_path / "loop.wav").read_bytes(), soundfile.read(tmp_path / "loop.wav")
    first, last = struct.unpack_from("<2I", content, content.rindex(b"smpl") + 8 + 36 + 8)
    assert (first, last + 1) == tuple(round(each * rate) for each in loops[0]) and last + 1 == len(sound)
    np.testing.assert_allclose(sound[-8:], sound[first - 8 : first], atol=1e-3)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (("fit", "--length", "soon"), 2, "seconds or M:SS"),
        (("fit",), 2, "Give a length"),
        (("fit", "--length", "1"), 1, "--fade"),
        (("fit", "--length", "60", "-o", "song.wav"), 1, "the song itself"),
        (("fit", "--length", "60", "-o", "edit.lab"), 1, "edit.lab"),
        (("loop", "-o", "loop.mp3"), 1, "loop.mp3"),
        (("loop", "--shortest", "5:00"), 1, "far enough apart"),
    ],
)
def test_what_cannot_be_done_is_refused_and_nothing_is_written(
    demo_path, tmp_path, capsys, monkeypatch, arguments, status, cause
):
    monkeypatch.chdir(tmp_path)
    shutil.copy(demo_path, "song.wav")
    rows, said = printed(capsys, arguments[0], "song.wav", *arguments[1:], status=status)
    assert not rows and cause in said
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [demo_path.read_bytes()]


@pytest.mark.parametrize(
    "sound", [np.zeros(80_000), np.sin(np.arange(4000) / 3), np.sin(np.arange(400_000) / 3)]
)
def test_sound_without_form_gets_an_edit_or_a_sentence(tmp_path, capsys, sound):
    soundfile.write(tmp_path / "odd.wav", sound / 2, 8000)
    for arguments in (("fit", tmp_path / "odd.wav", "--length", 30), ("loop", tmp_path / "odd.wav")):
        status = main([*map(str, arguments), "-o", str(tmp_path / f"{arguments[0]}.wav")])
        assert (tmp_path / f"{arguments[0]}.wav").exists() == (status == 0)
        assert status == 0 or "odd.wav" in capsys.readouterr().err
