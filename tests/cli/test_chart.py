"""Run as processes, since Qt's application and its fonts last as long as one does."""

import os
import subprocess
import sys

import pytest
import soundfile

from msa_gui.annotations.model import Segment
from msa_gui.cli.main import main
from msa_gui.document.project.file import Project, save_project
from msa_gui.document.work import Work
from tests.pdf_reader import needs_poppler, read_pdf


def chart(*arguments, **variables):
    environment = {key: value for key, value in os.environ.items() if "DISPLAY" not in key} | variables
    command = [sys.executable, "-m", "msa_gui.cli.main", "chart", *map(str, arguments)]
    return subprocess.run(command, env=environment, capture_output=True, text=True)


@pytest.fixture
def project(tmp_path):
    work = Work((Segment(0, 9, "A", name="Minuet", note="lightly"),))
    save_project(Project(tmp_path / "Gone with the wind.mp3", "0", 9, work), tmp_path / "work.msa")
    return tmp_path / "work.msa"


@needs_poppler
def test_a_song_is_charted_with_no_display(demo_song, tmp_path):
    with soundfile.SoundFile(tmp_path / "a.flac", "w", demo_song.rate, 2) as file:
        file.title, file.artist = "Größe", "The Tags"
        file.write(demo_song.samples[: 40 * demo_song.rate])
    done = chart(
        tmp_path / "a.flac",
        "-o",
        tmp_path / "a.PDF",
        "--no-chords",
        QT_QPA_PLATFORM="xcb",
        LC_ALL="",
        LC_PAPER="en_US",
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    (page,) = read_pdf(tmp_path / "a.PDF")
    assert page.size == (612, 792) and page.text.startswith("Größe The Tags 120 BPM · 4 beats to the bar")
    assert "8 bars bars 13\u201320 0:24" in page.text
    assert (
        chart(tmp_path / "a.flac", "-o", tmp_path / "a.pdf", "--transpose", "2", "--capo", "2").returncode
        == 0
    )
    (page,) = read_pdf(tmp_path / "a.pdf")
    assert "Key: D major (capo 2, C shapes), transposed +2" in page.text and " Am " in page.text


@needs_poppler
def test_a_project_is_charted_without_its_song(project, tmp_path):
    done = chart(project, "-o", tmp_path / "a.pdf", "--artist", "Year 9", "--paper", "A4")
    assert done.returncode == 0 and "without its song" in done.stderr
    (page,) = read_pdf(tmp_path / "a.pdf")
    assert page.text.startswith("Gone with the wind Year 9") and "Minuet 9 s 0:00 lightly" in page.text


@pytest.mark.skipif(sys.platform != "linux", reason="it hides the fonts through Fontconfig")
def test_a_machine_with_no_fonts_gets_advice_and_no_blank_page(project, tmp_path):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>")
    done = chart(project, "-o", tmp_path / "a.pdf", FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert done.returncode == 1 and "no font is installed" in done.stderr and "Traceback" not in done.stderr
    assert not (tmp_path / "a.pdf").exists()


@pytest.mark.parametrize(
    "options", [[], ["-o", "a.jpg"], ["-o", "a.pdf", "--paper", "a0"], ["-o", "a.pdf", "--capo", "12"]]
)
def test_wrong_usage(project, options):
    with pytest.raises(SystemExit) as caught:
        main(["chart", str(project), *options])
    assert caught.value.code == 2


def test_a_capo_with_no_chords_is_refused(project, tmp_path, capsys):
    assert main(["chart", str(project), "-o", str(tmp_path / "a.pdf"), "--no-chords", "--capo", "2"]) == 2
    assert "--capo" in capsys.readouterr().err


def test_a_bad_song_is_named(tmp_path, capsys):
    (tmp_path / "a.mp3").write_text("not sound")
    assert main(["chart", str(tmp_path / "a.mp3"), "-o", str(tmp_path / "a.pdf")]) == 1
    assert "a.mp3" in capsys.readouterr().err
