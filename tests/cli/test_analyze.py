import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
import soundfile

import msa_gui
from msa_gui.cli.main import main
from msa_gui.files.output_names import output_paths
from msa_gui.pipeline import song_file
from tests.audio_files import cut_off, write_too_long

pytestmark = pytest.mark.usefixtures("cached_analyses")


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


def test_python_takes_auto_as_the_command_does(short_path):
    assert msa_gui.analyze(short_path, metre="auto").parameters["metre"] is None


def test_features_that_the_method_does_not_use_are_pointed_out(short_path, capsys):
    assert msa(short_path, "--features", "mfcc") == 0
    assert "no effect" in capsys.readouterr().err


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
    monkeypatch.setattr(song_file, "fingerprint", lambda path: pytest.fail("the whole file was hashed"))
    assert msa(write_too_long(tmp_path / "set.wav")) == 1
    assert capsys.readouterr().err == "Cannot open set.wav: it is longer than the limit of three hours.\n"


def test_the_song_is_never_overwritten(short_path, tmp_path):
    song = Path(shutil.copy(short_path, tmp_path))
    assert msa(song, "-o", song) == 1
    assert song.read_bytes() == short_path.read_bytes()


@pytest.mark.parametrize("name", ["first.OGG", "work.msa"])
def test_no_other_song_and_no_project_is_overwritten(short_path, tmp_path, name, capsys):
    (tmp_path / name).write_text("precious")
    (tmp_path / "a.lab").write_text("0\t5\tA\n")
    assert msa("-o", tmp_path / name, short_path) == 1
    assert main(["convert", str(tmp_path / "a.lab"), "-o", str(tmp_path / name)]) == 1
    assert capsys.readouterr().err.count("not for annotations") == 2
    with pytest.raises(msa_gui.MsaError, match=name):
        msa_gui.analyze(short_path).export(tmp_path / name)
    assert (tmp_path / name).read_text() == "precious"


def test_an_output_that_names_a_folder_is_wrong_usage(short_path, tmp_path):
    assert msa(short_path, "-o", f"{tmp_path}/new/") == 2
    assert not (tmp_path / "new").exists()


def test_a_warning_names_the_copy_that_was_asked_for(short_path, tmp_path):
    first = cut_off(Path(shutil.copy(short_path, tmp_path / "first.wav")))
    second = Path(shutil.copy(first, tmp_path / "second.wav"))
    assert [msa_gui.analyze(each).warnings[0].split()[0] for each in (first, second)] == [
        "first.wav",
        "second.wav",
    ]


def test_results_keep_their_names_from_run_to_run(short_path, demo_path, tmp_path):
    for album, song in (("b", short_path), ("a", demo_path)):
        (tmp_path / album).mkdir()
        shutil.copy(song, tmp_path / album / "01.wav")
    for albums in ("b", "a", "ab"):
        assert msa(*(tmp_path / each for each in albums), "--out-dir", tmp_path / "out") == 0
    (tmp_path / "b").rename(tmp_path / "moved")
    (tmp_path / "out").rename(tmp_path / "results")
    for album in ("a", "moved"):
        assert msa(tmp_path / album, "--out-dir", tmp_path / "results") == 0
    ends = {each.name: float(each.read_text().split()[-2]) for each in (tmp_path / "results").iterdir()}
    assert ends == {"01.lab": 32, "01.wav.lab": 112}


def test_somebodys_annotation_beside_the_song_is_kept(short_path, tmp_path, capsys):
    shutil.copy(short_path, tmp_path / "song.wav")
    assert msa(tmp_path, "--out-dir", tmp_path) == 0
    (tmp_path / "song.lab").write_text("precious")
    for _ in range(2):
        assert msa(tmp_path, "--out-dir", tmp_path) == 0
        assert "song.wav.lab" in capsys.readouterr().err
    assert (tmp_path / "song.lab").read_text() == "precious"
    assert len(list(tmp_path.iterdir())) == 3


def test_edited_results_are_copied_before_a_rerun_replaces_them(short_path, tmp_path, capsys):
    result = tmp_path / "out" / "short.lab"
    for more in ([], ["--names"], ["--method", "laplacian"]):
        assert msa(short_path, "--out-dir", result.parent, *more) == 0
    assert list(result.parent.iterdir()) == [result]
    for edit, name in (("first", "short.lab.bak"), ("second", "short.lab.2.bak")):
        result.write_text(edit)
        assert msa(short_path, "--out-dir", result.parent) == 0
        assert name in capsys.readouterr().err and labels(result.read_text())[0] == "A"
    copies = {each.name: each.read_text() for each in result.parent.glob("*.bak")}
    assert copies == {"short.lab.bak": "first", "short.lab.2.bak": "second"}


def test_an_edited_result_stays_if_it_cannot_be_copied(short_path, tmp_path, capsys):
    song = Path(shutil.copy(short_path, tmp_path / ("x" * 251 + ".wav")))  # leaves no room for .bak
    result = tmp_path / "out" / f"{song.stem}.lab"
    result.parent.mkdir()
    result.write_text("precious")
    assert msa(song, "--out-dir", result.parent) == 1
    assert "too long" in capsys.readouterr().err and result.read_text() == "precious"


def test_linked_folders_are_searched_and_unreadable_ones_listed(short_path, tmp_path, monkeypatch, capsys):
    def list_unless_locked(folder, original=Path.iterdir):
        if folder.name == "locked":  # permissions would not stop root
            raise PermissionError(13, "Permission denied")
        return original(folder)

    (tmp_path / "in" / "locked").mkdir(parents=True)
    (tmp_path / "in" / "linked").symlink_to(short_path.parent)
    (tmp_path / "in" / "circle").symlink_to(tmp_path / "in")
    monkeypatch.setattr(Path, "iterdir", list_unless_locked)
    assert msa(tmp_path / "in", "--out-dir", tmp_path / "out") == 1
    assert [each.name for each in (tmp_path / "out").iterdir()] == ["short.lab"]
    assert "locked: permission denied" in capsys.readouterr().err


def command(*arguments):
    return [sys.executable, "-m", "msa_gui.cli.main", "analyze", *map(str, arguments)]


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_standard_output_may_be_a_log_or_a_full_disk(short_path, tmp_path):
    (tmp_path / "log").write_text("earlier\n")
    with (tmp_path / "log").open("a") as log:
        subprocess.run(command(short_path, "-o", "/dev/stdout"), stdout=log, check=True)
    assert (tmp_path / "log").read_text().startswith("earlier\n0.0")
    with Path("/dev/full").open("w") as full:
        result = subprocess.run(command(short_path), stdout=full, stderr=subprocess.PIPE, text=True)
    assert (result.returncode, result.stderr) == (1, "Cannot write the result: no space left on device.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
def test_ctrl_c_ends_the_workers_without_a_traceback(short_path, tmp_path):
    for number in range(200):
        (tmp_path / f"{number}.wav").symlink_to(short_path)
    arguments = command(tmp_path, "--jobs", 2, "--no-cache")
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # A shell that starts the tests in the background has them, and all that they start, ignore Ctrl-C.
    options = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(arguments, text=True, **options, **pipes) as process:
        process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        _, messages = process.communicate()
    assert process.returncode == 130 and "Traceback" not in messages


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
    assert "4/4" not in report and "\r" not in report
    assert report.splitlines()[-2] == "1 failed:" and "a/broken.mp3" in report.splitlines()[-1]


def test_a_terminal_gets_a_progress_bar(short_path, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert msa(short_path, shutil.copy(short_path, tmp_path), "--out-dir", tmp_path / "out") == 0
    assert "2/2" in capsys.readouterr().err


def test_output_names_differ_even_where_letter_case_does_not_count(tmp_path):
    songs = [Path(name) for name in ("a.mp3", "A.mp3", "a.wav", "a.mp3.flac", "x/a.mp3")]
    assert len({path.name.lower() for path in output_paths(songs, tmp_path, ".lab")}) == 5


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


@pytest.mark.parametrize("stale", [{}, {"QT_QPA_PLATFORM": "xcb"}], ids=["none", "unreachable"])
def test_without_a_display_the_window_command_prints_the_demos_sections(stale):
    environment = {
        k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    }
    result = subprocess.run(
        [sys.executable, "-m", "msa_gui.ui.launch"], env=environment | stale, capture_output=True, text=True
    )
    assert result.returncode == 0
    assert "no display" in result.stderr
    assert "".join(labels(result.stdout)) == "ABCBCDCE"


def test_exports_in_another_folder_fit_the_song(demo_song, tmp_path):
    song, out = tmp_path / "songs" / "a.wav", tmp_path / "out"
    song.parent.mkdir()
    soundfile.write(song, demo_song.samples[: 5 * 48000], 48000)
    for name in ("cue", "svl"):
        assert msa(song, "--out-dir", out, "--format", name) == 0
    msa_gui.analyze(song).export(out / "b.cue")
    assert 'duration="240000"' in (out / "a.svl").read_text()
    assert all('FILE "../songs/a.wav" WAVE' in (out / name).read_text() for name in ("a.cue", "b.cue"))


def test_sound_with_an_unknown_ending_is_not_passed_over_in_silence(short_path, tmp_path, capsys):
    for name in ("a.rf64", "b.download"):
        shutil.copy(short_path, tmp_path / name)
    (tmp_path / "c.txt").write_text("Notes")
    assert msa(tmp_path) == 0
    out, err = capsys.readouterr()
    assert labels(out) and err.splitlines() == [
        f"Passed over {tmp_path / 'b.download'} for its ending; name it to have it analysed."
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="it signals a process group")
def test_the_workers_end_with_a_command_that_is_killed(short_path, tmp_path):
    for number in range(200):
        (tmp_path / f"{number}.wav").symlink_to(short_path)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command(tmp_path, "--jobs", 2), start_new_session=True, **pipes) as process:
        process.stdout.readline()
        process.kill()  # which it cannot handle
        try:
            process.communicate(timeout=120)  # the pipe stays open while any worker has it
        except subprocess.TimeoutExpired:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    assert process.returncode == -signal.SIGKILL
