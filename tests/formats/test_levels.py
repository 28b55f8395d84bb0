"""Phrases, and a section's type beside its name, in the formats that have room for them."""

import csv
import io
import json
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segment
from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations, render
from tests.formats.layouts import save

PHRASES = (Segment(4, 6, "a", name="Call", note="soft"), Segment(6, 8, "b"))
MINE = (
    Segment(0, 4, "A"),
    Segment(4, 8, "B", name="Verse 1", phrases=PHRASES),
    Segment(8, 12, "B", note="again", phrases=(Segment(8, 12, "a"),)),
)
LEVELS = {2: (Segment(0, 5, "A"), Segment(5, 12, "B")), 3: (Segment(0, 7, "A"), Segment(7, 12, "C"))}
SONG = Annotation(MINE, 12, hierarchy=Hierarchy(LEVELS, 2), edited=True)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(content):
        return read_annotations(save(path, content))

    path = tmp_path_factory.mktemp("levels") / "song"
    return read


@st.composite
def sections(draw):
    texts = st.sampled_from(["", "Verse 1", "=1", "a,b", 'say "x"', "副歌"])
    found, end = [], 0
    for _ in range(draw(st.integers(1, 4))):
        lengths = draw(st.lists(st.integers(1, 400), min_size=1, max_size=3))
        edges = (end + draw(st.sampled_from([0, 7])) + np.cumsum([0, *lengths])).tolist()
        phrases = [
            Segment(a / 8, b / 8, draw(st.sampled_from("ab")), name=draw(texts) and "=x", note=draw(texts))
            for a, b in pairwise(edges)
        ]
        label, name, end = draw(st.sampled_from("AB")), draw(texts), edges[-1]
        phrases = tuple(phrases) * draw(st.booleans())
        found.append(Segment(edges[0] / 8, end / 8, label, name=name, note=draw(texts), phrases=phrases))
    return tuple(found)


@pytest.mark.parametrize("name", ["jams", "csv", "json"])
@settings(max_examples=30)
@given(segments=sections())
def test_names_types_notes_and_phrases_come_back(read, name, segments):
    assert read(render(Annotation(segments, segments[-1].end), name))[0].segments == segments


def test_jams_gives_other_tools_two_levels_and_says_what_was_edited(read):
    import jams

    own, both, analysis = jams.load(io.StringIO(render(SONG, "jams").decode()), strict=True).annotations
    assert jams.eval.hierarchy_flatten(both)[1] == [["A", "Verse 1", "B"], ["section A", "Call", "b", "a"]]
    sources = [each.annotation_metadata.data_source for each in (own, both, analysis)]
    assert sources == ["edited by hand", "edited by hand", ""]
    assert [each.edited for each in read(render(SONG, "jams"))] == [True, False]
    assert b"edited" not in render(Annotation(LEVELS[2], 12), "jams")


def test_jams_keeps_the_pieces_and_where_bars_count_afresh(read):
    pieces = (Segment(0, 5, "1", "Piece 1"), Segment(6, 12, "2", "Piece 2", name="Encore"))
    beats = Beats(np.arange(24) / 2, np.arange(24) % 4 + 1, piece_starts=(6.0,), loose_starts=(6.0,))
    back = read(render(replace(SONG, hierarchy=Hierarchy(LEVELS, 2, pieces=pieces), beats=beats), "jams"))[0]
    assert back.hierarchy.pieces == (Segment(0, 5, "1", name="Piece 1"), Segment(6, 12, "2", name="Encore"))
    assert back.beats.piece_starts == back.beats.loose_starts == (6.0,)


def test_csv_puts_phrases_under_their_section_and_counts_a_pickup_in_bar_0():
    beats = Beats(1.5 + np.arange(22) / 2, (np.arange(22) + 3) % 4 + 1)
    rows = list(csv.reader(io.StringIO(render(replace(SONG, beats=beats), "csv").decode())))
    assert [row[2:] for row in rows] == [
        ["label", "bar", "bars", "note", "section_type", "level"],
        ["A", "0.75", "1.25", "", "A", "section"],
        ["Verse 1", "2", "2", "", "B", "section"],
        ["Call", "2", "1", "soft", "a", "phrase"],
        ["b", "3", "1", "", "b", "phrase"],
        ["B", "4", "2", "again", "B", "section"],
        ["a", "4", "2", "", "a", "phrase"],
    ]


def test_tilia_has_the_phrases_below_the_sections_however_few_they_are(read):
    one = (replace(MINE[1], phrases=()), MINE[2], Segment(12, 13, "C"))
    for segments, expected in ((MINE, [[], ["Call", "b"], ["a"]]), (one, [[], ["a"], []])):
        content = render(replace(SONG, segments=segments, duration=13), "tilia")
        assert {row["level"] for row in csv.DictReader(io.StringIO(content.decode()))} == {"1", "2"}
        assert [[phrase.text for phrase in each.phrases] for each in read(content)[0].segments] == expected


def test_flat_formats_write_the_sections_by_name():
    lines = render(SONG, "lab").decode().splitlines()
    assert [line.split("\t")[2] for line in lines] == ["A", "Verse 1", "B"]


def test_phrases_follow_a_section_that_was_moved_in_a_spreadsheet(read):
    table = "start,end,label,level\n0,5,A,section\n0,2,a,phrase\n2,4,b,phrase\n"
    assert read(table.encode())[0].segments[0].phrases == (Segment(0, 2, "a"), Segment(2, 5, "b"))
    with pytest.raises(AnnotationError, match="line 5: the phrase lies in no section"):
        read(f"{table}7,9,c,phrase\n".encode())


def test_what_others_mean_by_type_and_phrases_is_left_alone(read):
    assert read(b"start,end,label,type\n0,5,Verse,region\n")[0].segments == (Segment(0, 5, "Verse"),)
    sung = [{"start": 0, "end": 5, "label": "Verse", "type": "sung", "phrases": ["la la"]}]
    assert read(json.dumps(sung).encode())[0].segments == (Segment(0, 5, "Verse"),)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("csv", b"section_type", b"Section Type"),
        ("csv", b",phrase", b",Phrase"),
        ("tilia", b"level,label", b"LEVEL,LABEL"),
        ("tilia", b",1,", b",1.0,"),
    ],
)
def test_phrases_and_types_survive_a_spreadsheets_respelling(read, name, old, new):
    [clean] = read(content := render(SONG, name))
    assert old in content and clean.segments[1].phrases and read(content.replace(old, new)) == [clean]


@pytest.mark.parametrize(
    "respell",
    [
        lambda text: json.dumps(json.loads(text, parse_int=float)),
        lambda text: json.dumps(json.loads(text, parse_int=str, parse_float=str)),
        lambda text: text.replace(".0,", ","),  # as JavaScript saves it
        lambda text: f"```json\n// exported today\n{text}```\n",
    ],
)
def test_jams_keeps_its_types_notes_and_levels_when_saved_again_or_pasted(read, respell):
    song = replace(SONG, hierarchy=Hierarchy({3: LEVELS[2], 5: LEVELS[3]}, 5), sample_rate=48000)
    back = read(respell(render(song, "jams").decode()).encode())[0]
    assert (back.segments, back.hierarchy, back.sample_rate) == (MINE, song.hierarchy, 48000)
