"""Random section lists come back from every readable layout, and what cannot be understood is named."""

import json
import random
from itertools import pairwise

import pytest

from msa_gui.annotations.model import Annotation, Segment
from msa_gui.annotations.plausibility import length_warning
from msa_gui.errors import AnnotationError
from msa_gui.formats import FORMATS, Format, read_annotations, render
from msa_gui.formats.reading.source import FormatReader
from tests.formats.layouts import LAYOUTS, midi, save

NAMES = [
    "Intro",
    "Verse 1",
    "Verse 2",
    "Pre-chorus",
    "Chorus (x2)",
    "8 bar break",
    "Brücke",
    "副歌",
    "B'",
    "a",
]
SONG = [(0, 12, "Intro"), (12, 45, "Verse"), (45, 90, "Chorus")]


def random_rows(seed, step=None):
    chance = random.Random(seed)
    step = step or chance.choice([1, 0.04])
    times = [0]
    for _ in range(chance.randint(2, 12)):
        times.append(round(times[-1] + step * chance.randint(round(3 / step), round(70 / step)), 2))
    return [(start, end, chance.choice(NAMES)) for start, end in pairwise(times)]


@pytest.fixture
def read(tmp_path):
    def read(content, name="song.txt", **options):
        return read_annotations(save(tmp_path / name, content), **{"duration": 90} | options)

    return read


def rows_of(segments):
    return [(round(each.start, 2), round(each.end, 2), each.name or each.label) for each in segments]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_random_sections_come_back_from_every_layout(layout, read):
    for seed in range(20):
        rows = random_rows(seed)
        if layout.startswith(("salami", "billboard", "rwc")):  # their names come from a vocabulary
            rows = [(start, end, ["intro", "verse", "bridge"][len(name) % 3]) for start, end, name in rows]
        content = LAYOUTS[layout](rows)
        first = read(content, duration=rows[-1][1])[0]
        assert (rows_of(first.segments), first.warnings) == (rows, ()), content


@pytest.mark.parametrize("name", [each.name for each in FORMATS.values() if each.readable and each.writable])
def test_random_sections_come_back_from_every_format_that_we_write(name, read):
    for seed in range(20):
        rows = random_rows(seed, step=1 if name == "chapters" else None)
        if name == "chapters":  # which joins those under 10 s
            rows = [(4 * start, 4 * end, label) for start, end, label in rows]
        content = render(Annotation(tuple(Segment(*row) for row in rows), rows[-1][1]), name)
        (back,) = read(content, duration=rows[-1][1] if name == "chapters" else None)
        assert rows_of(back.segments) == rows


@pytest.mark.parametrize("name", ["cue", "midi", "chapters"])
@pytest.mark.parametrize(
    "label", ["12", "1:30", "- x", "-break-", "=1+1", "a, b", "<i>", "# 1", "to 1:30", "@2"]
)
def test_awkward_labels_come_back(name, label, read):
    rows = [(start, end, label) for start, end, _ in SONG]
    assert (
        rows_of(read(render(Annotation(tuple(Segment(*row) for row in rows), 90), name))[0].segments) == rows
    )


@pytest.mark.parametrize(
    ("content", "labels"),
    [
        ("0.000000000,1,12.000000000\n12.000000000,2,33.000000000\n45.000000000,1,45.000000000", "121"),
        ("0,12,1\n12,45,2\n45,90,1", "121"),
        ("0,12,A\n12,33,B\n45,45,A", "ABA"),
        ("0:00 1\n0:12 2\n0:45 1", "121"),
        ("0 A\n0:12 B\n0:45 A", "ABA"),
        ("0 A\n12 B\n0:45 A\n1:30 End", "ABA"),
        ("1.A 0:00\n2.B 0:12\n3.A 0:45", "ABA"),
        ("a) 0:00 A\nb) 0:12 B\nc) 0:45 A", "ABA"),
        ("I. A 0:00\nII. B 0:12\nIII. A 0:45", "ABA"),
        ("A 0\nB :12\nA 45s\nEnd 1m30s", "ABA"),
        ("0:00-0:12 A\n0:12-0:45 B\n0:45-end A", "ABA"),
        ("0:00 A 0:12 B 0:45 A", "ABA"),
        ("A 0:00 (0:12)\nB 0:12 (0:33)\nA 0:45 (0:45)", "ABA"),
        ("0:00 A (0:12)\n0:12 B (0:33)\n0:45 A (0:45)", "ABA"),
        ("\uff10\uff1a\uff10\uff10\u3000A\n0\uff1a12 B\n0:45A", "ABA"),
        ("A 0:00; B 0:12; A 0:45.", "ABA"),
        ("1. A 0:00 (soft)\n2. B 0:12\n4. A 0:45 - louder", "ABA"),
        ("0:45 A\n0:00 A\n0:12 B", "ABA"),
        ("[[0, 12, 1], [12, 45, 2], [45, 90, 1]]", "121"),
        ("-0.019\t12\tA\n12\t45\tB\n45\t90\tA", "ABA"),
    ],
)
def test_numbers_are_taken_for_what_they_are(content, labels, read):
    assert rows_of(read(content)[0].segments) == [(*row[:2], x) for row, x in zip(SONG, labels, strict=True)]


def test_words_among_typed_sections_are_left_out_with_a_warning(read):
    (found,) = read("0:00 Intro\n0:12 Verse\nSide B\n0:45 Chorus\nThanks for listening!")
    assert rows_of(found.segments) == SONG
    assert found.warnings == ("song.txt has no time on line 3 ('Side B') and 1 more, which was left out.",)


def test_a_list_that_does_not_start_the_song_gives_a_warning(read):
    assert "not as lengths" in read("Intro (0:12)\nVerse (0:33)\nChorus (0:45)")[0].warnings[0]
    assert "no time on line 1 ('O:00 Intro')" in read("O:00 Intro\n0:12 Verse\n0:45 Chorus")[0].warnings[0]


def test_a_cue_sheet_with_no_titles_keeps_its_last_track(read):
    sheet = "TRACK 01 AUDIO\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 00 00:10:00\nINDEX 01 00:12:00"
    assert rows_of(read(sheet)[0].segments) == [(0, 10, ""), (12, 90, "")]


def test_one_odd_row_does_not_turn_separators_into_decimal_commas(read):
    found = read("Intro,about 0,12\nVerse,12,45\nChorus,45,90")[0].segments
    assert [(each.start, each.end) for each in found] == [row[:2] for row in SONG]


def test_rwc_counts_hundredths_and_other_quoted_tables_do_not(read):
    text = '0\t1200\t"intro"\n1200\t4500\t"verse"\n4500\t9000\t"chorus"\t(+1)\n'
    for name, content in [("a.txt", text), ("a.CHORUS.TXT", text), ("a.CHORUS.TXT", text.replace('"', ""))]:
        segments = read(content, name, duration=None)[0].segments
        assert (rows_of(segments), segments[2].note) == ([(a, b, c.lower()) for a, b, c in SONG], "key (+1)")
    for content, end in [('0\t12\t"intro"\n12\t45\t"verse"', 45), ('0\t400\t"Set"\n400\t900\t"Encore"', 900)]:
        assert read(content, duration=None)[0].segments[-1].end == end


def test_salami_and_billboard_have_their_phrases_as_a_finer_level(read):
    salami = "0.0\tA, a, Intro, (piano\n6.0\ta, piano)\n12.0\tb, B, Verse\n30.0\tb'\n45.0\tA, a\n90.0\tEnd\n"
    billboard = (
        "0.0\tA, intro, | C:maj | G:maj |\n6.0\t| C:maj | G:maj |, (voice\n12.0\tB, verse, | A:min |\n"
        "# tonic: G\n30.0\t| F:maj | x2, voice)\n45.0\tA, | C:maj | G:maj |\n90.0\tend\n"
    )
    for text, phrases in [(salami, "a a b b' a"), (billboard, "a a b c a")]:
        letters, functions = read(text)
        assert [(each.start, each.label) for each in letters.segments] == [(0, "A"), (12, "B"), (45, "A")]
        assert [each.label.lower() for each in functions.segments] == ["intro", "verse", "a"]
        fine = letters.hierarchy.levels[3]
        assert [each.start for each in fine] == [0, 6, 12, 30, 45]
        assert [each.label for each in fine] == phrases.split()


def test_a_salami_section_goes_on_after_a_silence(read):
    found = read("0\tsilence\n1\tA, a, verse\n9\tsilence\n11\tb\n20\tZ\n25\tend")[0].segments
    assert [each.label for each in found] == ["silence", "A", "silence", "A", "Z"]


def test_tilias_levels_beats_and_notes(read):
    spans = [(0, 90, 3), (0, 45, 2), (45, 90, 2), (0, 12, 1), (12, 45, 1)]
    units = [{"start": a, "end": b, "level": c, "label": f"u{c}", "comments": "so"} for a, b, c in spans]
    beats = {"kind": "Beat", "beats_in_measure": [2, 3], "components": [{"time": t} for t in range(1, 6)]}
    (found,) = read(json.dumps({"timelines": [beats, {"kind": "Hierarchy", "components": units}]}))
    assert found.segments == (Segment(0, 45, "u2", note="so"), Segment(45, 90, "u2", note="so"))
    assert [len(level) for level in found.hierarchy.levels.values()] == [1, 2, 2]
    assert found.beats.positions.tolist() == [1, 2, 1, 2, 3]


LAB = "0\t12\tIntro\n12\t45\tVerse\n45\t90\tChorus\n"


@pytest.mark.parametrize(
    ("second", "wanted"),
    [
        ("12\t30\ta\n30\t45\tb\n", [(12, 30, "a"), (30, 45, "b")]),
        ("0\t90\tAll\n", [(0, 90, "All")]),
    ],
)
def test_each_audacity_track_is_an_annotation(second, wanted, read):
    assert [rows_of(each.segments) for each in read(LAB + second)] == [SONG, wanted]


def test_tracks_of_points_are_kept_apart(read):
    points = "".join(
        f"{t}\t{t}\t{x}\n" for t, x in [(0, "Intro"), (12, "Verse"), (45, "Chorus"), (6, "a"), (30, "b")]
    )
    assert [rows_of(each.segments) for each in read(points)] == [SONG, [(6, 30, "a"), (30, 90, "b")]]


def two_of(kind, ends):
    if kind == "jams":
        layers = [[{"time": 0, "duration": e, "value": "A"}, {"time": 12, "duration": 78}] for e in ends]
        return json.dumps({"annotations": [{"namespace": "segment_open", "data": each} for each in layers]})
    if kind == "tilia":
        layers = [[{"start": 0, "end": e, "level": 1}, {"start": 12, "end": 90, "level": 1}] for e in ends]
        return json.dumps(
            {"timelines": [{"kind": "HIERARCHY_TIMELINE", "components": each} for each in layers]}
        )
    if kind == "audacity":
        return "".join(f"0\t{end}\tA\n12\t90\tB\n" for end in ends)
    layers = (
        f'<model dataset="{n}" sampleRate="1"/><dataset id="{n}"><point frame="0" duration="{end}"/>'
        '<point frame="12" duration="78"/></dataset>'
        for n, end in enumerate(ends)
    )
    return f"<sv>{''.join(layers)}</sv>"


@pytest.mark.parametrize("kind", ["jams", "tilia", "audacity", "svl"])
def test_one_flawed_annotation_does_not_block_the_others(kind, read):
    for ends in [(12, 14), (14, 12)]:
        assert [[row[:2] for row in rows_of(each.segments)] for each in read(two_of(kind, ends))] == [
            [(0, 12), (12, 90)]
        ]
        flaws = ["overlaps" in each.flaw for each in read(two_of(kind, ends), with_flawed=True)]
        assert flaws == [end == 14 for end in ends]
    with pytest.raises(AnnotationError, match="overlaps"):
        read(two_of(kind, (14, 15)))


BARS = "count in bars and beats, so export them in seconds"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Name\tStart\tDuration\tTime Format\nIntro\t1:1.00\t4:0.00\t120.0 bpm, 4/4\n", BARS),
        ("#,Name,Start,End,Length\nR1,Intro,1.1.00,5.1.00,4.0.00\n", BARS),
        ("Name,Start\nIntro,1|1|000\nVerse,5|1|000", BARS),
        ("Name\tStart\nIntro\t1 1 1 1\nVerse\t5 1 1 1", BARS),
        ("1.1.1.0\tIntro\n5.1.1.0\tVerse", BARS),
        ("Intro 1.1.00\nVerse 5.1.00", BARS),
        ("1|1|000\tIntro\n5|1|000\tVerse", BARS),
        ("1:1 Intro\n5:1 Verse\n13:3 Chorus", BARS),
        ("1.1 Intro\n5.1 Verse\n13.1 Chorus", BARS),
        ("1-8 Intro\n9-24 Verse\n25-40 Chorus", BARS),
        ("Intro 1-8\nVerse 9-24\nChorus 25-40", BARS),
        ("Intro: bars 1-8\nVerse: bars 9-24", BARS),
        ("Intro, m. 1\nVerse, m. 9", BARS),
        ("Bar 1: Intro\nBar 9: Verse", BARS),
        ("start,end,level,start_fraction\n1,9,1,0", BARS),
        ("bar,section\n1,Intro\n9,Verse", "the column 'bar' is not in seconds"),
        ("Measure Name\n1 Intro\n9 Verse", "the column 'Measure' is not in seconds"),
        ("Intro 1\nVerse 9\nChorus 25", "could be seconds, a bar or a length"),
        ("Name\tStart\tTime Format\nIntro\t0\t44100 Hz", "count in samples"),
        ("Name,Start\nIntro,00:00:00:00\nVerse,00:00:12:15", "count in timecode frames"),
        ("00:00:00:00 Intro\n00:00:12:15 Verse", "count in timecode frames"),
        ("0\t529200\tIntro", "if it counts samples or milliseconds"),
        ("1. Intro\n2. Verse\n3. Chorus", "numbered, but have no times"),
        ("1. Intro 0:12\n2. Verse 0:33\n3. Chorus 0:20", "line 3: the times do not rise"),
        ("Intro 0:00\nChorus 0:45, 1:50, 2:30", "line 2: the line has several times"),
        ("Intro 0:00\nVerse 0;12\nChorus 0:45", "line 2: 'Verse 0;12' has no time"),
        ("Intro,NaN,12\nVerse,12,45\nChorus,45,90", "line 1: the rows do not all have a name, a start and"),
        ("n/a\tA, a, Intro\n6\tB, b\n9\tb\n20\tEnd", "line 1: the row is not a time and its labels"),
        ("n/a,1,12\n12,2,33\n45,1,45", "line 1: the start 'n/a' is not a time"),
        ("Song\n0:00\nIntro\n0:12\nVerse", "line 3: times and names are on separate lines"),
        ("0:00 0:45 1:10 Chorus\n0:12 Verse", "line 1: the line has several times"),
        (LAB.replace("45\t90", "4.5\t90"), "overlaps"),
        ("4\t4\t384\n49\t49\t48\n93\t93\t96", "RWC beat file"),
        (
            "1\n00:00:00,000 --> 00:00:12,000\nA\n\n2\n00:00:12,000 -> 00:00:45,000\nB",
            "line 6: the two times need",
        ),
        ("WEBVTT\n\n00:00.000 --> soon\nA", "line 3: '00:00.000 --> soon' is not a start and an end"),
        ("WEBVTT\n", "no sections"),
        (
            'FILE "a" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\nFILE "b" WAVE',
            "line 4: the tracks are in several",
        ),
        ("TRACK 01 AUDIO\nINDEX 01 00:12:80", "line 2: '00:12:80' is not minutes, seconds and frames"),
        ("TRACK 01 AUDIO\nINDEX 00 00:00:00", "line 1: the track has no INDEX 01"),
        (midi(SONG)[:40], "damaged or cut off"),
        (midi(SONG, "lyrics"), "a MIDI file with no markers"),
        ('[{"start_frame": 0, "label": "A"}]', "segment 1: 'start_frame' is not in seconds"),
        ('{"timelines": []}', "a TiLiA file with nothing"),
        ('{\n"format": "msa-gui project"}', "it is a project, so open it in the window"),
        ("{\\rtf1 0:00 Intro}", "rich text"),
        ('File type = "ooTextFile"\n', "Praat"),
        (b"ID3\3\0\0\0", "a recording"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_what_cannot_be_understood_is_named(content, message, read):
    with pytest.raises(AnnotationError, match=r"^Cannot read .*song\.txt") as caught:
        read(content)
    assert message in str(caught.value)


@pytest.mark.parametrize(
    ("content", "duration", "warning"),
    [
        (LAB, 90, None),
        (LAB, 87, None),
        (LAB, 150, None),
        (LAB, None, None),
        (LAB, 60, "runs to 1:30, but the song ends at 1:00. It may be for another recording"),
        (LAB, 300, "covers only the first 1:30, but the song ends at 5:00"),
        ("0 1200 A\n1200 9000 B", 90, "may be in hundredths of a second"),
        ("0 A\n12000 B\n55000 C", 90, "may be in milliseconds"),
        ("0 12000 A\n12000 80000 B", None, "runs to 22:13:20. Its times may not be seconds"),
        (
            "0 0.2 A\n0.2 1.5 B",
            90,
            "covers only the first 1.5 s, but the song ends at 1:30. Its times may be in min",
        ),
        ("0.00 A\n0.12 B\n0.45 C\n1.10 D", 90, "All 4 sections in song.txt start within 1.1 s"),
        ("0.00 A\n0.12 B\n0.45 C\n1.30 End", None, "All 3 sections in song.txt start within 0.45 s"),
    ],
)
def test_sections_are_checked_against_the_songs_length(content, duration, warning, read):
    found = length_warning("song.txt", read(content, duration=duration)[0].segments, duration)
    assert warning in found if warning else found is None


@pytest.mark.parametrize(
    "layout", ["{n}. {name} {sc}", "{name},{s},{e}", "srt", "cue", "midi", "salami", "rwc", "tilia file"]
)
def test_damage_gives_orderly_sections_or_a_message(layout, read):
    content = LAYOUTS[layout](random_rows(1))
    data, chance = content if isinstance(content, bytes) else content.encode(), random.Random(0)
    for _ in range(60):
        at = chance.randrange(len(data))
        damaged = (
            data[:at]
            + bytes(chance.choices(b'\n\t ,:-.09"[{', k=chance.randint(0, 3)))
            + data[at + chance.randint(0, 9) :]
        )
        try:
            times = [time for each in read(damaged)[0].segments for time in (each.start, each.end)]
        except AnnotationError:
            continue
        assert times == sorted(times)


def test_a_format_at_the_end_of_the_table_is_tried_before_readers_that_guess(read, monkeypatch):
    found = [Annotation((Segment(0, 1, "New"),), 1)]
    reader = FormatReader(lambda source: '"new"' in source.text, lambda source, duration: found)
    monkeypatch.setitem(FORMATS, "new", Format("new", "A new format", ".new", reader=reader))
    assert read('{"new": 1, "segments": [[0, 5, "A"]]}') == found
    assert rows_of(read('{"segments": [[0, 5, "A"]]}')[0].segments) == [(0, 5, "A")]


def test_subtitles_whose_text_looks_like_a_cue_sheet(read):
    rows = [(0, 5, "TRACK 1 AUDIO"), (5, 9, "INDEX 1")]
    content = render(Annotation(tuple(Segment(*row) for row in rows), 9), "srt")
    assert rows_of(read(content)[0].segments) == rows
