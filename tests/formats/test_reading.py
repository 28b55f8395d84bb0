"""Files as people really save them, and the messages for those that cannot be read."""

import json
import subprocess
import sys
import tracemalloc
from functools import partial

import pytest
from hypothesis import given
from hypothesis import strategies as st

from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations, read_beats
from tests.formats.layouts import save

SONG = [(0.0, 12.5, "Intro"), (12.5, 75.25, "Verse 1"), (80.0, 130.0, "Café")]
LAB = "0\t12.5\tIntro\n12.5\t75.25\tVerse 1\n80\t130\tCafé\n"
CSV = "start,end,label\n" + LAB.replace("\t", ",")


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return partial(save, tmp_path_factory.mktemp("saved") / "song.any")


def rows(path, **options):
    return [(each.start, each.end, each.label) for each in read_annotations(path, **options)[0].segments]


def jams(*annotations, duration=30):
    return json.dumps({"file_metadata": {"duration": duration}, "annotations": annotations})


def svl(points, doctype="<!DOCTYPE sonic-visualiser>", rate=100):
    model = f'<model id="1" sampleRate="{rate}" dataset="0"/>'
    return (
        f'<?xml version="1.0"?>\n{doctype}\n<sv><data>{model}<dataset id="0">\n{points}</dataset></data></sv>'
    )


@pytest.mark.parametrize(
    ("name", "count", "start", "end"),
    [
        ("salami-upper.txt", 20, 0, 264.885),
        ("salami-functions.txt", 22, 0, 264.885),
        ("harmonix-segments.txt", 9, 0, 138.062),
        ("harmonix.jams", 9, 0, 138.062),
        ("spam-instants.svl", 37, 0, 495.003),
        ("beatles-tut.jams", 17, 0, 260.650),
        ("sargon-instants.csv", 22, 0, 414.155),
        ("winterreise-semicolons.csv", 4, 0.22, 42.7),
        ("mirex-reference.lab", 8, 0.383, 142.763),
        ("mirex-estimate.lab", 17, 0, 147.4),
    ],
)
def test_public_annotations_import_whole(shared, name, count, start, end):
    found = rows(shared / "inputs" / name)
    assert (len(found), found[0][0], found[-1][1]) == pytest.approx((count, start, end), abs=1e-3)


def test_each_annotator_and_level_of_a_jams_file_is_offered(shared):
    annotations = read_annotations(shared / "inputs" / "spam-five-annotators.jams")
    assert len({each.source for each in annotations}) == 15
    flat = {each.source: each.segments for each in annotations if each.hierarchy is None}
    layered = [each for each in annotations if each.hierarchy]
    assert len(layered) == 5
    for each in layered:
        upper, lower = (
            each.source.replace("multi_segment", f"segment_salami_{x}") for x in ("upper", "lower")
        )
        assert each.hierarchy.levels == {2: flat[upper], 3: flat[lower]}


def test_harmonix_text_and_jams_agree(shared):
    text, from_jams = (rows(shared / "inputs" / name) for name in ("harmonix-segments.txt", "harmonix.jams"))
    assert [row[2] for row in text] == [row[2] for row in from_jams]
    assert [row[0] for row in text] == pytest.approx([row[0] for row in from_jams], abs=1e-3)


@pytest.mark.parametrize("text", [LAB, LAB.replace("\t", " "), CSV])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encodings_and_line_ends(saved, text, line_end, encoding):
    assert rows(saved(text.replace("\n", line_end).encode(encoding))) == SONG


@pytest.mark.parametrize("label", ["„Gruß“", "CAFÉ\u2019S", "«\xa0Été\xa0»", "“É…”", "Ça va, café…”"])
def test_windows_1252_that_looks_like_utf_8_in_places(saved, label):
    text = f"0\t5\tCafé\n5\t9\t{label}\n"
    assert [row[2] for row in rows(saved(text.encode("cp1252")))] == ["Café", label]


def test_a_utf_8_file_with_a_line_added_in_windows_1252(saved):
    content = "0\t5\t間\n5\t7\tCœur\n".encode() + "7\t9\tCafé\n".encode("cp1252")
    assert [row[2] for row in rows(saved(content))] == ["間", "Cœur", "Café"]


@pytest.mark.parametrize("title", ["", "7 Rings\n", "99 Luftballons\n", "1979\n", "01 - Intro song\n"])
@pytest.mark.parametrize(
    "text",
    ["0.0 Intro\n12.5 Verse\n130.0 End", "0\tIntro\n12.5\tVerse\n130\tEnd", "0:00 - Intro\n0:12.5 - Verse"],
)
def test_a_title_with_a_number_above_instants(saved, title, text):
    assert rows(saved(title + text), duration=130) == [(0, 12.5, "Intro"), (12.5, 130, "Verse")]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("5 Intro\n12.5 Verse", [(5, 12.5, "Intro"), (12.5, 60, "Verse")]),
        ("2\t\n10.5\tVerse", [(2, 10.5, ""), (10.5, 60, "Verse")]),
        ("5\n10 Verse\n60 End", [(5, 10, ""), (10, 60, "Verse")]),
        ("mm.\ttime\tsection\n1-8\t0:00\tIntro\n9-24\t0:16\tVerse", [(0, 16, "Intro"), (16, 60, "Verse")]),
        ("name,start,end\n1 - Intro,0,10\n2 - Verse,10,20", [(0, 10, "1 - Intro"), (10, 20, "2 - Verse")]),
        ("0.0 -1\n10.0 -1", [(0, 10, "-1"), (10, 60, "-1")]),
        ("0:00 - 8 bar intro\n0:16 - 16 bar verse", [(0, 16, "8 bar intro"), (16, 60, "16 bar verse")]),
        ("0:00-0:10, A\n0:10 - 0:40 B\n0:40 - C", [(0, 10, "A"), (10, 40, "B"), (40, 60, "C")]),
    ],
)
def test_numbers_and_dashes_that_are_neither_titles_nor_spans(saved, text, wanted):
    assert rows(saved(text), duration=60) == wanted


LAYOUTS = {
    "decimal commas with tabs": LAB.replace(".", ","),
    "decimal commas with spaces": LAB.replace(".", ",").replace("\t", "  "),
    "semicolons": CSV.replace(",", ";").replace(".", ","),
    "semicolons with no header": LAB.replace("\t", ";").replace(".", ","),
    "quoted decimal commas": 'start,end,label\n0,"12,5",Intro\n"12,5","75,25",Verse 1\n80,130,Café',
    "clock times": "0:00\t0:12.5\tIntro\n00:12,5\t1:15.25\tVerse 1\n0:01:20\t130 s\tCafé",
    "tabs and spaces mixed": "0\t12.5 Intro\n  12.5 75.25\tVerse 1\n\t80\t130\tCafé",
    "upper-case header": CSV.replace("start,end,label", "START,End,LABEL"),
    "header with units": CSV.replace("start,end,label", "Start time (s),endTime,Section name"),
    "row of units": CSV.replace("label\n", "label\n[s],[s],-\n"),
    "header in another language": CSV.replace("start,end,label", "Anfang,Ende,Abschnitt"),
    "header with spaces": "Start End Label\n" + LAB.replace("\t", " "),
    "commented header": "# start end label\n" + LAB,
    "other order": "Label;End;Start\nIntro;12,5;0\nVerse 1;75,25;12,5\nCafé;130;80",
    "lengths": "onset,duration,name\n0,12.5,Intro\n12.5,62.75,Verse 1\n80,50,Café",
    "milliseconds": "start_ms,end_ms,label\n0,12500,Intro\n12500,75250,Verse 1\n80000,130000,Café",
    "index column": ",start,end,label\n0,0,12.5,Intro\n1,12.5,75.25,Verse 1\n2,80,130,Café",
    "unknown columns": "id,start,until,what\n7,0,12.5,Intro\n8,12.5,75.25,Verse 1\n9,80,130,Café",
    "title": 'My "song, as I hear it\n\n' + CSV,
    "title with no header": "Song 2 sections\n" + LAB.replace("\t", " "),
    "title like a header": "Time, Pink Floyd\n" + CSV,
    "title with a number": "99 Luftballons\n" + CSV,
    "title with a number and no header": "99 Luftballons\n" + LAB,
    "title that is a year": "1979\n" + LAB,
    "title with a track number": "01 - Intro song,,\n" + LAB.replace("\t", ","),
    "typed with dashes": "0:00 - 0:12.5 Intro\n0:12.5\u20131:15.25: Verse 1\n1:20 - 2:10 - Café",
    "separator hint": "sep=;\n" + CSV.replace(",", ";"),
    "blank rows": "\n\n" + CSV.replace("\n", '\n\n,,\n"","",""\n  \n'),
    "padding": CSV.replace(",", " , ").replace("Intro", '"Intro" '),
    "space after each comma": CSV.replace(",", ", "),
    "trailing delimiters": CSV.replace("\n", ",,\n"),
    "out of order": "\n".join(reversed(LAB.splitlines())),
    "joined files": CSV + CSV,
    "comments": "# by me\n" + LAB + "# done",
    "audacity frequencies": LAB.replace("Intro\n", "Intro\n\\\t100.0\t2000.0\n"),
    "marker inside a section": LAB + "20\t20\tcough\n",
    "sonic visualiser with no header": "0,1,12.5,Intro\n12.5,2,62.75,Verse 1\n80,3,50,Café",
    "start, end and length": "0,12.5,12.5,Intro\n12.5,75.25,62.75,Verse 1\n80,130,50,Café",
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_clean_result_with_its_gap(saved, layout):
    assert rows(saved(LAYOUTS[layout])) == SONG


@pytest.mark.parametrize(
    "text",
    [
        "0.0\tA\n10.5\tA\n20.0\tEnd",
        "0,0 A\n10,5 A\n20,0 end",
        "time,label\n20,END\n0,A\n10.5,A",
        "0\t0\tA\n10.5\t10.5\tA\n20\t20\t\n",
        "0.0\tA\n0.0\tSilence\n10.5\tA\n20.01\tSilence\n20.0\tEnd",
        svl('<point frame="0" label="A"/><point frame="1050" label="A"/><point frame="2000" label="End"/>'),
    ],
)
def test_instants_run_to_the_next_and_equal_neighbours_stay_apart(saved, text):
    assert rows(saved(text)) == [(0, 10.5, "A"), (10.5, 20, "A")]


def test_the_songs_duration_closes_a_list_with_no_end_row(saved):
    assert rows(saved("0.0,1\n10.0,2\n20.0,1"), duration=25) == [(0, 10, "1"), (10, 20, "2"), (20, 25, "1")]
    assert rows(saved("0 A\n10 End"), duration=25) == [(0, 10, "A")]
    assert rows(saved("0 A\n10 End\n20 end")) == [(0, 10, "A"), (10, 20, "End")]


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("0 5 C# minor  part\n5 9 2 x", ["C# minor  part", "2 x"]),
        ("0 5 see 1:30\n5 9 as at 0:02", ["see 1:30", "as at 0:02"]),
        ("0,5,Verse, slow\n5,9,B", ["Verse, slow", "B"]),
        ("label,start,end\n#1,0,5\n# remark\nB,5,9", ["#1", "B"]),
        ('0\t5\t"Hey"\n5\t9\t"open\n9\t12\tshut"', ['"Hey"', '"open', 'shut"']),
        ('0\t5\t"12"" mix"\n5\t9\t"two\nlines"', ['12" mix', "two\nlines"]),
        ("0\t5\t\n5\t9", ["", ""]),
        ("0\t5\tLâdö Mu".encode() + b"\xeb", ["Lâdö Muë"]),
    ],
)
def test_labels_are_kept(saved, content, labels):
    assert [row[2] for row in rows(saved(content))] == labels


def test_a_slip_is_trimmed_and_rounding_leaves_no_gap(saved):
    assert rows(saved("0 5.04 A\n5 9 B")) == [(0, 5, "A"), (5, 9, "B")]
    assert rows(saved("time,duration,label\n0,4.999,A\n5,4,B")) == [(0, 5, "A"), (5, 9, "B")]
    assert rows(saved("0 4.999 A\n5 9 B"))[0] == (0, 4.999, "A")


def test_thousands_separators_beside_decimals(saved):
    assert rows(saved("0\t1,234.5\tA\n1.234,5\t2000\tB")) == [(0, 1234.5, "A"), (1234.5, 2000, "B")]


def test_jams_arrays_and_empty_annotations(saved):
    data = {"time": [10, -1e-9], "duration": [5, 10], "value": ["B", "A"], "confidence": [None, None]}
    empty = {"namespace": "segment_open", "data": {"time": [], "duration": [], "value": []}}
    path = saved(jams(empty, *[{"namespace": "segment_tut", "data": data}] * 2))
    assert rows(path) == [(0, 10, "A"), (10, 15, "B")]
    assert [each.source for each in read_annotations(path)] == ["segment_tut (1)", "segment_tut (2)"]
    assert read_annotations(path)[0].duration == 30


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", ": it is empty"),
        (b"RIFF\x24\x08\x00\x00WAVEfmt \x10\x00", ": it is not a text file"),
        (b"PK\x03\x04\x14\x00", "save the table as CSV"),
        (
            b"0\t5\tA\n5\t9\t" + "Припев".encode("cp1251"),
            "line 2: the text is neither Unicode nor Windows-1252",
        ),
        (b"0\t5\t\x8a\xae\xa4\xa0", "line 1: the text is neither Unicode nor Windows-1252"),
        ("Just some words.", "no row starts with a time"),
        ("start,end,label\n", "a header but no rows"),
        ("start,end,label\n\nnan,5,A", "line 3: the start 'nan' is not a time"),
        ("start,end,label\n#VALUE!,5,A\n5,9,B", "line 2: the start '#VALUE!' is not a time"),
        ("#N/A\t5\tA\n5\t9\tB", "line 1: the start '#N/A' is not a time"),
        ("O.0\t5\tA\n5\t9\tB", "line 1: the start 'O.0' is not a time"),
        ("0\t5\tA\n5\tx\tB", "line 2: the end 'x' is not a time"),
        ("0\t5\tA\n5\t1:75\tB", "line 2: the end '1:75' is not a time"),
        ("0,5,A\n5,,B", "line 2: the end of the last section is missing"),
        ("0\t5\tA\n9\t6\tB", "line 2: the section ends at 6 s, before it starts at 9 s"),
        ("0\t5\tA\n\n3\t9\tB", "line 3: the section overlaps the one at line 1 by 2 s"),
        ("-3\t5\tA", "line 1: the time -3 is negative"),
        ("0\t1e999\tA", "line 1: the time inf is not a number of seconds"),
        ("0\tA\n9\tB", "line 2: the last section has no end"),
        ("start,end,label\n0,0,12,5,A", "line 2: the row has 5 cells for 3 columns"),
        ("0,0,12,5,A\n12,5,20,0,B", "line 1: the row has 5 cells for 3 columns"),
        ("0.5\t1,234\tA", "line 1: '1,234' could mean thousands or decimals"),
        ("0,1\n10,2\n20,1", "line 1: '0,1' could be one time or two columns"),
        ('start,end,label\n0,5,"A\nB"\n5,9,"B\n9,12,C', "line 4: a quote is opened and never closed"),
        ("start_frame,end_frame,label\n0,4410,A", "line 1: the column 'start_frame' is not in seconds"),
        ("#,Name,Start,End\nR1,A,1.1.00,9.1.00", "line 2: times such as '1.1.00' seem to count in bars"),
        ('{"annotations":\n[,]}', "line 2: the JSON is damaged"),
        ("[" * 100_000, "nested too deeply"),
        ('{"segments": []}', "JSON, but not JAMS"),
        (jams({"namespace": "chord", "data": [{"time": 0}]}), "no segment annotation"),
        (
            jams({"namespace": "segment_open", "data": [{"time": "x"}]}),
            "annotation 1, observation 1: the time",
        ),
        (jams({"namespace": "segment_open", "data": {"time": [0], "value": []}}), "differ in length"),
        (jams({"namespace": "multi_segment", "data": [{"time": 0, "value": "A"}]}), "the level is missing"),
        (svl('<point frame="x"/>'), "line 4: the frame 'x' is not a number"),
        (svl('<point frame="0">'), "line 4: the XML is damaged"),
        (svl('<point frame="0"/>', rate=0), "line 3: the sample rate is not above zero"),
        ('<?xml version="1.0"?><score/>', "not a Sonic Visualiser layer"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_messages_name_file_line_and_cause(saved, content, message):
    path = saved(content)
    with pytest.raises(AnnotationError) as caught:
        read_annotations(path)
    assert str(caught.value).startswith(f"Cannot read {path}")
    assert message in str(caught.value)
    assert "\n" not in str(caught.value)


def test_missing_file_and_folder(tmp_path):
    with pytest.raises(AnnotationError, match="no such file"):
        read_annotations(tmp_path / "gone.lab")
    with pytest.raises(AnnotationError, match="it is a folder"):
        read_annotations(tmp_path)


@pytest.mark.parametrize("read", [read_annotations, read_beats])
def test_a_huge_file_is_refused_unread(tmp_path, read):
    path = tmp_path / "huge.lab"
    with path.open("wb") as file:
        file.truncate(50_000_001)
    read_beats(save(tmp_path / "small", "1\n2\n"))  # so that no import is counted
    tracemalloc.start()
    try:
        with pytest.raises(AnnotationError, match="larger than 50 MB"):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < 10e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_xml_entities_are_refused_where_they_are_declared(saved, tmp_path, encoding):
    other = tmp_path / "other.txt"
    other.write_text("private")
    growing = "".join(f'<!ENTITY e{n} "{f"&e{n + 1};" * 10}">' for n in range(9)) + '<!ENTITY e9 "x">'
    for entities in (growing, f'<!ENTITY e0 SYSTEM "{other.as_uri()}">'):
        text = svl('<point frame="0" duration="9" label="&e0;"/>', f"<!DOCTYPE sv [{entities}]>")
        with pytest.raises(AnnotationError, match="line 2: XML that defines entities"):
            read_annotations(saved(text.encode(encoding)))


PIECES = [*'\t\n\n,;" #\\-.:A', "0", "1", "12.5", "80", "End", "start", "end", "label", "level", "time", "s"]


@given(
    st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from([LAB, CSV, "0 A\n9 End", ""]), st.data()
)
def test_damaged_text_gives_orderly_sections_or_a_message(saved, pieces, text, data):
    cut = data.draw(st.integers(0, len(text)))
    try:
        found = rows(saved(text[:cut] + "".join(pieces) + text[cut:]))
    except AnnotationError:
        return
    times = [time for row in found for time in row[:2]]
    assert times == sorted(times)
    assert all(start < end for start, end, _ in found)


def test_importing_loads_no_slow_library():
    code = "import sys, msa_gui.cli.convert, msa_gui.cli.evaluate; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"mir_eval", "mido", "defusedxml", "jams", "scipy", "PySide6"} & set(loaded.split())
