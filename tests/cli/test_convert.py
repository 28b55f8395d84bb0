import json

import pytest
import soundfile

from msa_gui.annotations.model import Annotation, Hierarchy, Segment
from msa_gui.cli.main import main
from msa_gui.formats import FORMATS, read_annotations, read_beats
from tests.annotation_files import write_annotation

LAB = "0.000000\t4.000000\tIntro\n4.000000\t8.000000\tRefrain é\n"


def convert(*arguments):
    return main(["convert", *map(str, arguments)])


@pytest.fixture
def song(tmp_path):
    path = tmp_path / "song.csv"
    path.write_bytes("Label;Start;End\r\nIntro;0;4,0\r\nRefrain é;0:04;8\r\n".encode("cp1252"))
    return path


@pytest.fixture
def beats(tmp_path):
    path = tmp_path / "song-beats.txt"
    path.write_text("".join(f"{n / 2}\t{n % 4 + 1}\t{n // 4 + 1}\n" for n in range(17)))
    return path


@pytest.fixture
def annotators(tmp_path):
    def part(name, namespace, values):
        data = [{"time": 0, "duration": 9, "value": value} for value in values]
        return {"namespace": namespace, "annotation_metadata": {"annotator": {"name": name}}, "data": data}

    levels = [{"label": "coarse", "level": 0}, {"label": "fine", "level": 1}]
    parts = [
        part("Ann", "segment_open", ["hers"]),
        part("Bo", "segment_open", ["his"]),
        part("Bo", "multi_segment", levels),
    ]
    path = tmp_path / "two.jams"
    path.write_text(json.dumps({"annotations": parts}))
    return path


def test_lab_goes_to_standard_output(song, capsys):
    assert convert(song) == 0
    assert capsys.readouterr() == (LAB, "")


def test_the_ending_decides_unless_a_format_is_named(song, tmp_path):
    assert convert(song, "-o", tmp_path / "out.JAMS") == 0
    assert json.loads((tmp_path / "out.JAMS").read_text())["file_metadata"]["title"] == "song"
    assert convert(song, "-o", tmp_path / "out.csv", "--format", "reaper") == 0
    assert (tmp_path / "out.csv").read_bytes().startswith(b"#,Name,")


@pytest.mark.parametrize(
    "name", [each.name for each in FORMATS.values() if each.writable and not each.needs_chords]
)
def test_every_format(song, beats, tmp_path, name):
    output = tmp_path / "out"
    assert convert(song, "--format", name, "--beats", beats, "-o", output) == 0
    assert output.stat().st_size
    if FORMATS[name].readable:
        duration = 8 if name == "chapters" else None  # the one that has no end
        assert read_annotations(output, duration=duration)[0].segments == read_annotations(song)[0].segments


def test_beats_give_bars_and_convert_alone(song, beats, tmp_path, capsys):
    assert convert(song, "--format", "csv", "--beats", beats) == 0
    assert capsys.readouterr().out.splitlines()[2].endswith(",3,2")
    assert convert(beats, "-o", tmp_path / "out.beats") == 0
    assert read_beats(tmp_path / "out.beats").metre == 4


def test_cue_sheet_points_to_the_named_audio(song, capsys):
    assert convert(song, "--format", "cue", "--audio", "take 2.flac") == 0
    assert 'FILE "take 2.flac" WAVE' in capsys.readouterr().out


def test_list_and_default_annotation(annotators, capsys):
    assert convert(annotators, "--list") == 0
    assert capsys.readouterr().out.splitlines()[2].startswith("3\tBo, multi_segment\t")
    assert convert(annotators) == 0
    out, err = capsys.readouterr()
    assert out.endswith("hers\n")
    assert "holds 3 annotations" in err and "--annotation" in err


@pytest.mark.parametrize(
    ("options", "label"),
    [(["2"], "his"), (["bo open"], "his"), (["multi"], "coarse"), (["3", "--level", 3], "fine")],
)
def test_choosing_an_annotation(annotators, capsys, options, label):
    assert convert(annotators, "--annotation", *options) == 0
    assert capsys.readouterr() == (f"0.000000\t9.000000\t{label}\n", "")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["bo"], "2 annotations match 'bo'"),
        (["4"], "no annotation matches '4'; choose one of: 1 Ann"),
        (["3", "--level", 9], "its levels are 2, 3"),
        (["1", "--level", 2], "not a hierarchy"),
    ],
)
def test_a_choice_that_fails(annotators, capsys, options, message):
    assert convert(annotators, "--annotation", *options) == 1
    assert message in capsys.readouterr().err


def test_duration_closes_the_last_section(tmp_path, capsys):
    path = tmp_path / "open.txt"
    path.write_text("0 A\n30 B\n")
    assert convert(path) == 1
    assert "open.txt, line 2" in capsys.readouterr().err
    assert convert(path, "--duration", "1:05") == 0
    assert capsys.readouterr().out.endswith("30.000000\t65.000000\tB\n")


def test_the_input_is_never_overwritten(annotators, capsys):
    before = annotators.read_bytes()
    assert convert(annotators, "-o", annotators) == 1
    assert annotators.read_bytes() == before
    assert "the file being read" in capsys.readouterr().err


@pytest.mark.parametrize("options", [["--format", "salami"], ["--duration", "nan"]])
def test_wrong_usage(song, options):
    with pytest.raises(SystemExit) as caught:
        convert(song, *options)
    assert caught.value.code == 2


def test_a_flawed_annotation_is_listed_and_blocks_only_itself(tmp_path, capsys):
    layers = [[{"time": 0, "duration": end, "value": "A"}, {"time": 12, "duration": 78}] for end in (14, 12)]
    path = tmp_path / "two.jams"
    path.write_text(json.dumps({"annotations": [{"namespace": "segment_open", "data": x} for x in layers]}))
    assert convert(path, "--list") == 0
    first, second = capsys.readouterr().out.splitlines()
    assert "overlaps" in first and second == "2\tsegment_open (2)\t2 sections"
    assert convert(path) == 0
    out, err = capsys.readouterr()
    assert out.startswith("0.000000\t12.000000\tA") and "overlaps" in err and "using number 2" in err
    assert convert(path, "--annotation", 1) == 1


def test_sections_that_do_not_fit_the_duration_get_a_warning(song, capsys):
    assert convert(song, "--duration", 200) == 0
    assert "song.csv covers only the first 8 s" in capsys.readouterr().err


@pytest.mark.parametrize("named", [True, False])
def test_the_song_gives_a_cue_its_path_and_a_layer_its_rate(named, song, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "out").mkdir()
    assert convert(song, "--format", "svl") == 0
    assert "only a song at 44100 Hz" in capsys.readouterr().err
    name = "take 2.flac" if named else "song.flac"
    soundfile.write(name, [0.0] * 99, 48000)
    for ending in ("cue", "svl"):
        assert convert(song, "-o", f"out/a.{ending}", *(["--audio", name] if named else [])) == 0
    assert f'FILE "../{name}" WAVE' in (tmp_path / "out" / "a.cue").read_text(encoding="utf-8")
    assert 'frame="192000"' in (tmp_path / "out" / "a.svl").read_text(encoding="utf-8")
    assert convert("out/a.cue", "-o", "again.cue") == 0
    assert f'FILE "{name}" WAVE' in (tmp_path / "again.cue").read_text(encoding="utf-8")
    assert capsys.readouterr().err == ""


def test_the_song_ends_a_sheet_or_list_that_has_no_end(tmp_path, capsys):
    soundfile.write(tmp_path / "take.wav", [0.0] * 40_000, 1000)
    (tmp_path / "a.cue").write_text('FILE "take.wav" WAVE\nTRACK 01 AUDIO\nTITLE "A"\nINDEX 01 00:12:00\n')
    (tmp_path / "b.txt").write_text("0:12 A")
    assert convert(tmp_path / "a.cue") == convert(tmp_path / "b.txt", "--audio", tmp_path / "take.wav") == 0
    assert capsys.readouterr() == ("12.000000\t40.000000\tA\n" * 2, "")


def test_json_is_written_only_when_it_is_named(song, tmp_path, capsys):
    assert convert(song, "-o", tmp_path / "out.json") == 0
    assert (tmp_path / "out.json").read_text("utf-8") == LAB and "--format json" in capsys.readouterr().err
    assert convert(song, "-o", tmp_path / "out.json", "--format", "json") == 0
    assert len(json.loads((tmp_path / "out.json").read_text())["segments"]) == 2


@pytest.mark.parametrize(("coarse", "fine"), [(2, 1), (1, 2)])
def test_a_hierarchy_of_two_levels_gives_one_at_a_time(tmp_path, capsys, coarse, fine):
    rows = [
        (0, 8, coarse, "A"),
        (8, 12, coarse, "B"),
        (0, 4, fine, "a"),
        (4, 8, fine, "b"),
        (8, 12, fine, "c"),
    ]
    path = tmp_path / "two.csv"
    path.write_text("start,end,level,label\n" + "".join(",".join(map(str, row)) + "\n" for row in rows))
    for flags, labels in (((), "AB"), (("--level", 3), "abc"), (("--phrases",), "abc")):
        assert convert(path, "--format", "csv", *flags) == 0
        assert [line.split(",")[2:] for line in capsys.readouterr().out.split()[1:]] == [[x] for x in labels]


def test_a_column_of_types_is_the_label_where_there_is_no_other(tmp_path, capsys):
    (path := tmp_path / "theirs.csv").write_text("start,end,section_type,singer\n0,4,Verse,Ann\n")
    assert convert(path) == 0 and capsys.readouterr().out.split()[2:] == ["Verse"]


def test_tilia_gives_back_edited_sections_and_says_when_it_takes_the_coarsest_level(tmp_path, capsys):
    levels = {m: tuple(Segment(60 * n / m, 60 * (n + 1) / m, "ABCD"[n]) for n in range(m)) for m in (2, 3, 4)}
    renamed = (Segment(0, 20, "A", name="Verse"), *levels[3][1:])
    for edited, labels in ((True, ["Verse", "B", "C"]), (False, ["A", "B"])):
        annotation = Annotation(renamed, 60, hierarchy=Hierarchy(levels, 3), edited=edited)
        write_annotation(annotation, tmp_path / "a.csv", "tilia")
        assert main(["convert", str(tmp_path / "a.csv")]) == 0
        printed, said = capsys.readouterr()
        assert (printed.split()[2::3], "--level" in said) == (labels, not edited)
