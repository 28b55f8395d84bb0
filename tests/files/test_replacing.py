import os

import pytest

import msa_gui
from msa_gui.cli.main import main
from msa_gui.errors import WriteError
from msa_gui.files.atomic import write_atomically
from msa_gui.files.ledger import Holding
from msa_gui.files.replacing import write_keeping_copy

RIPPED = b'REM DISCID 1A012C03\r\nFILE "a.flac" WAVE\r\n  TRACK 01 AUDIO\r\n    INDEX 01 00:00:00\r\n'


def put(path, content, **options):
    return write_keeping_copy(path, lambda: write_atomically(path, content), **options)


def copies(folder):
    return [each.read_bytes() for each in sorted(folder.glob("*.bak"), key=lambda x: (len(x.name), x.name))]


def test_only_what_is_not_as_we_left_it_is_copied(tmp_path):
    path = tmp_path / "a"
    path.touch()  # as by mktemp
    assert [put(path, b"one"), put(path, b"two")] == [None, None]
    for theirs in (b"edited", b"again"):
        path.write_bytes(theirs)
        os.utime(path, (1e9, 1e9))
        assert put(path, b"three").stat().st_mtime == 1e9
    assert (copies(tmp_path), path.read_bytes()) == ([b"edited", b"again"], b"three")


def test_an_edit_anywhere_in_a_large_file_is_noticed(tmp_path):
    put(tmp_path / "a", bytes(1 << 20))
    (tmp_path / "a").write_bytes(b"x" + bytes((1 << 20) - 1))
    assert put(tmp_path / "a", b"new").read_bytes()[:1] == b"x"


def test_no_copy_of_the_same_content_or_after_a_question_or_a_failure(tmp_path):
    def fail():
        raise WriteError("full")

    (path := tmp_path / "a").write_bytes(b"theirs")
    with pytest.raises(WriteError, match="full"):
        write_keeping_copy(path, fail)
    assert put(path, b"new").read_bytes() == b"theirs"  # the failure did not make it ours
    path.write_bytes(b"same")
    assert put(path, b"same") is None
    path.write_bytes(b"other")
    assert put(path, b"new", asked=True) is None
    assert copies(tmp_path) == [b"theirs"]


def test_corrections_give_way_only_to_newer_ones(tmp_path):
    for content in (b"one", b"two"):
        put(tmp_path / "a", content, holding=Holding.CORRECTIONS)
    put(tmp_path / "a", b"analysis")
    assert copies(tmp_path) == [b"two"]


def test_nothing_is_replaced_if_the_copy_cannot_be_made(tmp_path):
    (path := tmp_path / ("a" * 254)).write_bytes(b"theirs")
    with pytest.raises(WriteError, match="left as it was"):
        put(path, b"new")
    assert path.read_bytes() == b"theirs"


@pytest.mark.parametrize("route", ["analyze", "--out-dir", "convert", "python", "link"])
def test_a_rippers_sheet_is_kept_by_every_route(route, short_path, tmp_path, capsys, cached_analyses):
    sheet, lab = tmp_path / "short.cue", tmp_path / "in.lab"
    sheet.write_bytes(RIPPED)
    if route == "link":
        (sheet := tmp_path / "link.cue").symlink_to("short.cue")

    def write(level):
        lab.write_text(f"0 {level} A\n{level} 30 B\n")
        if route == "python":
            return msa_gui.analyze(short_path).export(sheet, level=level) or 0
        if route in ("convert", "link"):
            return main(["convert", str(lab), "--audio", str(short_path), "-o", str(sheet)])
        where = ["-o", str(sheet)] if route == "analyze" else ["--format", "cue", "--out-dir", str(tmp_path)]
        return main(["analyze", str(short_path), "--level", str(level), *where])

    assert write(2) == 0 and f"kept as {sheet.name}.bak" in capsys.readouterr().err
    assert write("pieces" if route in ("analyze", "--out-dir", "python") else 9) == 0
    assert "kept as" not in capsys.readouterr().err
    assert copies(tmp_path) == [RIPPED] and b"short.wav" in sheet.read_bytes()


def test_jams_is_copied_when_an_edit_or_another_annotator_would_be_lost(tmp_path):
    (lab := tmp_path / "in.lab").write_text("0 9 Verse\n9 30 Chorus\n")
    jams = tmp_path / "a.jams"

    def convert(*options):
        assert main(["convert", str(lab), "-o", str(jams), *options]) == 0
        return len(copies(tmp_path))

    assert [convert("--annotator", name) for name in ("Ada", "Bo", "Bo")] == [0, 0, 0]
    jams.write_text(jams.read_text().replace("Verse", "Strophe"))
    assert convert("--annotator", "Bo") == 1
    assert convert("--format", "lab") == 2


@pytest.mark.parametrize(("name", "advice"), [("x.json", 'format="json"'), ("x.XML", "written as .xml")])
def test_python_says_when_the_ending_is_not_kept_to(short_path, tmp_path, capsys, name, advice):
    analysis = msa_gui.analyze(short_path)
    analysis.export(tmp_path / name, format="lab")
    analysis.export(tmp_path / "x.lab")
    assert not capsys.readouterr().err
    analysis.export(tmp_path / name)
    assert advice in capsys.readouterr().err
