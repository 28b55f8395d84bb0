import shutil

import numpy as np
import pytest

import msa_gui
from msa_gui.cli.main import main

TIMES = np.arange(0.25, 32, 0.75)
POSITIONS = np.arange(len(TIMES)) % 3 + 1


def write_beats(path, times=TIMES):
    path.parent.mkdir(parents=True, exist_ok=True)
    np.savetxt(path, np.column_stack([times, POSITIONS]), "%g", "\t")
    return path


def msa(*arguments):
    try:
        return main(["analyze", *map(str, arguments)])
    except SystemExit as stop:
        return stop.code


def test_python_takes_a_file_a_folder_beats_or_times(short_path, tmp_path):
    path = write_beats(tmp_path / "short.beats")
    for source in (path, str(path), tmp_path, msa_gui.Beats(TIMES, POSITIONS)):
        analysis = msa_gui.analyze(short_path, beats=source)
        assert analysis.beats.downbeats.tolist() == TIMES[::3].tolist() and analysis.warnings == ()
        assert {each.start for each in analysis.segments()[1:]} <= set(TIMES[::3])
    for source in (TIMES, TIMES.tolist()):
        beats = msa_gui.analyze(short_path, beats=source).beats
        assert beats.times.tolist() == TIMES.tolist() and len(beats.downbeats) > 5


@pytest.mark.parametrize(
    ("beats", "cause"),
    [
        ([], "fewer than two"),
        ([40, 41, 42], "fewer than two of its beats are in this song"),
        (TIMES * 1000, "too far to be beats"),
        ([1, 2, float("nan")], "beat 3"),
        ([[1, 1], [2, 2]], "sequence of times"),
        (120, "sequence of times"),
        (msa_gui.Beats(TIMES[::-1], POSITIONS), "must rise"),
        (msa_gui.Beats(TIMES, POSITIONS[1:]), "one position"),
        ("missing.beats", "missing.beats"),
    ],
)
def test_beats_that_cannot_be_used_are_refused_with_the_cause(short_path, beats, cause):
    with pytest.raises(msa_gui.MsaError, match=cause):
        msa_gui.analyze(short_path, beats=beats)


def test_beats_that_cover_little_of_the_song_bring_a_warning(short_path, tmp_path, capsys):
    assert msa(short_path, "--beats", write_beats(tmp_path / "few.beats", TIMES / 3)) == 0
    assert "few.beats covers only the first 0:11" in capsys.readouterr().err


def test_each_song_of_a_folder_takes_the_beats_with_its_stem(short_path, tmp_path, capsys):
    songs, beats, out = tmp_path / "songs", tmp_path / "beats", tmp_path / "out"
    (songs / "live").mkdir(parents=True)
    for name in ("a.wav", "b.wav", "live/a.wav"):
        shutil.copy(short_path, songs / name)
    write_beats(beats / "a.txt")
    write_beats(beats / "live" / "a.beats", TIMES + 0.1)
    (beats / "b.lab").write_text("0\t16\tverse\n16\t32\tchorus\n")
    assert msa(songs, "--beats", beats, "--format", "beats", "--out-dir", out) == 1
    assert "no beats for b.wav" in capsys.readouterr().err
    assert sorted(np.loadtxt(path)[0, 0] for path in out.iterdir()) == [0.25, 0.35]


def test_one_file_serves_one_song_and_is_never_written_over(short_path, demo_path, tmp_path, capsys):
    path = write_beats(tmp_path / "mine.beats")
    before = path.read_bytes()
    assert msa(short_path, demo_path, "--beats", path) != 0
    assert "need a folder of beats" in capsys.readouterr().err
    assert msa(short_path, "--beats", path, "--tempo-factor", 2, "-o", path) == 1
    assert path.read_bytes() == before
