import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import msa_gui
from msa_gui.cli.batch import output_paths
from msa_gui.cli.main import main
from msa_gui.pipeline import analysis
from tests.audio_files import write_too_long


def msa(*arguments):
    try:
        return main(["analyze", *map(str, arguments)])
    except SystemExit as stop:
        return stop.code


def labels(text):
    return [line.split("\t")[2] for line in text.splitlines()]


def test_it_prints_what_python_gives(demo_path, capsys):
    assert msa(demo_path, "--method", "ridge", "--features", "chroma,mfcc", "--level", 4, "--no-gabor") == 0
    printed = capsys.readouterr()
    wanted = msa_gui.analyze(demo_path, method="ridge", features=("mfcc", "chroma"), gabor=False, cache=False)
    assert labels(printed.out) == [each.label for each in wanted.segments(4)]
    starts = [float(line.split("\t")[0]) for line in printed.out.splitlines()]
    assert starts == pytest.approx([each.start for each in wanted.segments(4)], abs=1e-5)
    assert printed.err == ""


def test_names_only_when_asked_for_and_fine_levels_on_demand(demo_path, capsys):
    msa(demo_path)
    assert labels(capsys.readouterr().out)[:3] == ["A", "B", "C"]
    msa(demo_path, "--names")
    assert labels(capsys.readouterr().out)[:3] == ["Intro", "Verse", "Chorus"]
    msa(demo_path, "--method", "laplacian", "--level", 14)
    assert len(set(labels(capsys.readouterr().out))) == 14


def test_the_format_follows_the_ending_and_jams_records_the_parameters(short_path, tmp_path):
    assert msa(short_path, "-o", tmp_path / "x.JAMS", "--elastic-net-atm", "1,2,3", "--tau", "auto") == 0
    assert '"elastic_net_atm": [1.0, 2.0, 3.0]' in json.dumps(json.loads((tmp_path / "x.JAMS").read_text()))
    assert msa(short_path, "-o", tmp_path / "x.csv") == 0
    assert "start,end,label" in (tmp_path / "x.csv").read_text()


@pytest.mark.parametrize(
    "arguments",
    [
        ["--method", "magic"],
        ["--level", "1"],
        ["--jobs", "0"],
        ["--features", ""],
        ["--level", "9", "--max-level", "5"],
    ],
)
def test_wrong_usage_exits_2(short_path, arguments, capsys):
    assert msa(short_path, *arguments) == 2
    assert arguments[0] in capsys.readouterr().err


@pytest.mark.parametrize(
    ("content", "cause"), [(None, "does not exist"), (b"", "empty"), (b"words" * 99, "audio")]
)
def test_a_bad_file_gets_one_sentence_and_exit_1(tmp_path, content, cause, capfd):
    if content is not None:
        (tmp_path / "bad.mp3").write_bytes(content)
    assert msa(tmp_path / "bad.mp3") == 1
    [line] = capfd.readouterr().err.splitlines()
    assert "bad.mp3" in line and cause in line


def test_more_than_three_hours_is_refused_before_the_file_is_read_through(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(analysis, "fingerprint", lambda path: pytest.fail("the whole file was hashed"))
    assert msa(write_too_long(tmp_path / "set.wav")) == 1
    assert capsys.readouterr().err == "Cannot open set.wav: it is longer than the limit of three hours.\n"


def test_the_song_is_never_overwritten(short_path, tmp_path):
    song = Path(shutil.copy(short_path, tmp_path))
    assert msa(song, "-o", song) == 1
    assert song.read_bytes() == short_path.read_bytes()


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_folder_goes_on_past_a_bad_file_and_keeps_equal_stems_apart(short_path, tmp_path, jobs, capsys):
    for name in ("a/song.wav", "b/song.wav", "b/other.WAV"):
        (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(short_path, tmp_path / "in" / name)
    (tmp_path / "in" / "a" / "broken.mp3").write_text("not sound")
    (tmp_path / "in" / "notes.txt").write_text("not a song")
    assert msa(tmp_path / "in", "--out-dir", tmp_path / "out", "--jobs", jobs) == 1
    assert sorted(each.name for each in (tmp_path / "out").iterdir()) == [
        "other.lab",
        "song.wav-2.lab",
        "song.wav.lab",
    ]
    report = capsys.readouterr().err
    assert "4/4" in report
    assert report.splitlines()[-2] == "1 failed:" and "broken.mp3" in report.splitlines()[-1]


def test_output_names_differ_even_where_letter_case_does_not_count():
    songs = [Path(name) for name in ("a.mp3", "A.mp3", "a.wav", "a.mp3.flac", "x/a.mp3")]
    assert len({path.name.lower() for path in output_paths(songs, Path(), ".lab")}) == 5


def test_several_songs_cannot_share_a_file(short_path, demo_path, tmp_path):
    assert msa(short_path, demo_path, "-o", tmp_path / "both.lab") == 2


def test_it_loads_no_qt_no_sound_device_and_nothing_slow(short_path):
    script = """if True:
        import sys
        from msa_gui.cli.main import main
        main(sys.argv[1:])
        print(*sys.modules, file=sys.stderr)
    """
    result = subprocess.run(
        [sys.executable, "-c", script, "analyze", short_path], capture_output=True, text=True
    )
    assert result.stdout
    assert not {"PySide6", "sounddevice", "librosa", "sklearn", "mir_eval"} & set(result.stderr.split())


def test_without_a_display_the_window_command_prints_the_demos_sections():
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    result = subprocess.run(
        [sys.executable, "-m", "msa_gui.ui.launch"], env=environment, capture_output=True, text=True
    )
    assert result.returncode == 0
    assert "no display" in result.stderr
    assert "".join(labels(result.stdout)) == "ABCBCDCE"
