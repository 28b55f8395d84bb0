"""Each writer against an independent reader, and round trips."""

import csv
import io
import re
from dataclasses import replace
from itertools import pairwise
from pathlib import PureWindowsPath
from xml.etree import ElementTree

import av
import mido
import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segment
from msa_gui.annotations.text.labels import safe_file_stem
from msa_gui.errors import AnnotationError, WriteError
from msa_gui.formats import FORMATS, format_for, read_annotations, render
from tests.annotation_files import write_annotation
from tests.formats.layouts import save

NASTY = [
    *(
        "=SUM(A1)",
        "+1",
        "-x",
        "@me",
        "'=x",
        "'tis",
        '<b>&amp;"</b>',
        "]]>",
        "a\tb",
        "a\nb",
        "a\r\nb",
        '"',
        '"Hey"',
    ),
    *(
        "a,b;c|d",
        '"a""b"',
        "../../x",
        "# 1",
        "\\x",
        "12",
        "1:30",
        "3,5",
        "End",
        "x,start,end",
        "副歌 🎸",
        "a\x00\x1bb",
        "",
    ),
]
texts = st.sampled_from(NASTY) | st.text(max_size=8) | st.text("\t\n,;\"'=# 1.a", max_size=6)

COARSE = (Segment(0, 8.5, "A"), Segment(8.5, 20, "B"))
MIDDLE = (Segment(0, 4.5, "A"), Segment(4.5, 8.5, "Süß", note="breathe"), Segment(8.5, 20, "B"))
FINE = (Segment(0, 2.5, "A"), Segment(2.5, 4.5, "D"), Segment(4.5, 8.5, "C"), Segment(8.5, 20, "B"))
SONG = Annotation(
    MIDDLE,
    21.0,
    title="Song",
    hierarchy=Hierarchy({2: COARSE, 3: tuple(replace(each, note="") for each in MIDDLE), 7: FINE}, 3),
    beats=Beats(0.5 + 0.5 * np.arange(40), np.arange(40) % 4 + 1),
    audio_name="song.mp3",
    parameters={"method": "ridge", "lambda": np.float32(0.5), "features": ("mfcc",)},
)
AWKWARD = Annotation(tuple(Segment(n, n + 1, label) for n, label in enumerate(NASTY)), len(NASTY), title='"<')


@st.composite
def annotations(draw):
    segments, end = [], 0
    for _ in range(draw(st.integers(1, 6))):
        start = end + draw(st.sampled_from([0, 0, 0, 5, 1500]))
        end = start + draw(st.integers(5, 2_000_000))
        segments.append(Segment(start / 1000, end / 1000, draw(texts), note=draw(texts)))
    return Annotation(tuple(segments), end / 1000)


def words(text):
    """What no format may change: everything but white space and control characters."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\ufeff\ufffe\uffff]", " ", text).split()


def table(annotation, format_name):
    return list(csv.DictReader(io.StringIO(render(annotation, format_name).decode(), newline="")))


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("written") / "song"


# These keep coarser times or no ends, and make their round trips in test_layouts.py.
COARSE_FORMATS = ("cue", "midi", "chapters")


@pytest.mark.parametrize(
    "name", [n for n, each in FORMATS.items() if each.readable and each.writable and n not in COARSE_FORMATS]
)
@settings(max_examples=25)
@given(annotation=annotations())
@example(annotation=AWKWARD)
def test_round_trip(scratch, name, annotation):
    (back,) = read_annotations(save(scratch, render(annotation, name)))
    assert len(back.segments) == len(annotation.segments)
    for found, written in zip(back.segments, annotation.segments, strict=True):
        assert (found.start, found.end) == pytest.approx((written.start, written.end), abs=2e-5, rel=0)
        assert words(found.label) == (
            words(written.label) or ["unlabelled"] * (name in ("lab", "tilia", "srt", "vtt"))
        )
        if name in ("csv", "jams"):
            assert words(found.note) == words(written.note)
        if name == "jams":
            assert (found.label, found.note) == (written.label, written.note)


def test_csv_keeps_line_breaks_and_tabs(scratch):
    segments = (Segment(0, 1, "a\tb", note='first,\n\n# "second"'),)
    write_annotation(Annotation(segments, 1), scratch, "csv")
    assert read_annotations(scratch)[0].segments == segments


def test_mir_eval_reads_lab(scratch):
    import mir_eval

    write_annotation(AWKWARD, scratch, "lab")
    intervals, labels = mir_eval.io.load_labeled_intervals(str(scratch))
    assert intervals.tolist() == [[each.start, each.end] for each in AWKWARD.segments]
    assert [words(label) for label in labels] == [words(label) or ["unlabelled"] for label in NASTY]


def test_audacity_rows_have_three_cells():
    lines = render(AWKWARD, "audacity").decode().splitlines()
    assert [line.count("\t") for line in lines] == [2] * len(NASTY)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_jams_validates_and_holds_everything(scratch):
    import jams

    jams.load(io.StringIO(render(AWKWARD, "jams").decode("ascii")), validate=True, strict=True)
    document = jams.load(io.StringIO(render(SONG, "jams").decode()), validate=True, strict=True)
    chosen, layered, beats = document.annotations
    assert document.file_metadata.duration == 21
    assert chosen.to_interval_values()[0].tolist() == [[0, 4.5], [4.5, 8.5], [8.5, 20]]
    assert jams.eval.hierarchy_flatten(layered)[1] == [["A", "B"], ["A", "Süß", "B"], ["A", "D", "C", "B"]]
    assert (beats.namespace, [each.value for each in beats.data][:5]) == ("beat", [1, 2, 3, 4, 1])

    write_annotation(SONG, scratch, "jams")
    first, second = read_annotations(scratch)
    assert (first.segments, first.title, first.audio_name, first.duration) == (MIDDLE, "Song", "song.mp3", 21)
    assert first.hierarchy == second.hierarchy == SONG.hierarchy
    assert first.parameters == {"method": "ridge", "lambda": 0.5, "features": ["mfcc"]}


def test_csv_has_bars_and_notes_only_where_there_are_any():
    assert [(row["bar"], row["bars"], row["note"]) for row in table(SONG, "csv")] == [
        ("1", "2", ""),  # the silence before the first beat is no pickup
        ("3", "2", "breathe"),
        ("5", "5.75", ""),
    ]
    assert list(table(AWKWARD, "csv")[0]) == ["start", "end", "label"]


@pytest.mark.parametrize("name", ["csv", "sv-csv", "reaper", "tilia"])
def test_no_cell_is_a_formula(name):
    noted = replace(
        AWKWARD, segments=tuple(replace(each, note=f"\t{each.label}") for each in AWKWARD.segments)
    )
    rows = table(noted, name)
    assert len(rows) == len(NASTY)
    assert not [cell for row in rows for cell in row.values() if cell.lstrip().startswith(tuple("=+-@"))]


def test_sonic_visualiser_and_reaper_rows():
    assert render(SONG, "sv-csv").startswith(b"time,value,duration,label\n0.000100,1,4.499900,A\n")
    assert render(Annotation((Segment(1, 2, "'a\\b'"),), 2), "sv-csv").endswith(b",\\'a\\\\b'\n")
    late = Annotation((Segment(59.9996, 3725.5, "Outro"),), 4000)
    assert render(late, "reaper") == b"#,Name,Start,End,Length\nR1,Outro,1:00.000,62:05.500,61:05.500\n"


def test_svl_is_a_region_layer():
    root = ElementTree.fromstring(render(AWKWARD, "svl"))
    model, dataset = root.find("data")
    layer = root.find("display/layer")
    assert [model.get(key) for key in ("type", "dimensions", "subtype")] == ["sparse", "3", "region"]
    assert (model.get("dataset"), layer.get("model")) == (dataset.get("id"), model.get("id"))
    assert layer.get("type") == "regions"
    assert [words(point.get("label")) for point in dataset] == [words(label) for label in NASTY]
    assert [dataset[2].get("frame"), dataset[2].get("duration")] == ["88200", model.get("sampleRate")]


@pytest.mark.parametrize("rate", [44100, 48000])
def test_svl_counts_frames_at_the_songs_own_rate(rate):
    root = ElementTree.fromstring(render(replace(SONG, sample_rate=rate), "svl"))
    assert root.find("data/model").get("sampleRate") == str(rate)
    assert [point.get("value") for point in root.iter("point")] == ["0", "1", "2"]
    assert [int(point.get("frame")) / rate for point in root.iter("point")] == [0, 4.5, 8.5]


@pytest.mark.parametrize("name", ["sv-csv", "reaper", "tilia"])
def test_only_a_spreadsheet_gets_an_apostrophe(name):
    annotation = Annotation((Segment(0, 9, "-break-"),), 9)
    assert "\u200b-break-" in table(annotation, name)[0].values()
    assert table(annotation, "csv")[0]["label"] == "'-break-"


def test_tilia_gets_no_end_past_the_last_whole_millisecond():
    level = (Segment(0, 4, "A"), Segment(4, 20.000907, "B"))
    rows = table(Annotation(level, 20.000907, hierarchy=Hierarchy({2: level, 3: level}, 2)), "tilia")
    assert [float(row["end"]) for row in rows] == [4, 20, 4, 20]


@pytest.mark.parametrize(("name", "demuxer"), [("srt", "srt"), ("vtt", "webvtt")])
def test_ffmpeg_reads_subtitles_and_finds_no_markup(name, demuxer):
    labels = ["<i>A</i>", "R&B", "{\\an8}x", "a\\Nb", "a --> b", "1", "two\n\nlines"]
    segments = tuple(Segment(3599 + n, 3599.75 + n, label) for n, label in enumerate(labels))
    with av.open(io.BytesIO(render(Annotation(segments, 4000), name)), format=demuxer) as file:
        packets = [each for each in file.demux() if each.size]
        events = [each.ass.decode().split(",", 8)[8] for packet in packets for each in _subtitles(packet)]
    assert [(each.pts, each.duration) for each in packets] == [(1000 * each.start, 750) for each in segments]
    assert not [
        event for event in events if re.search(r"(?<!\\)\{\\|(?<!\\)\\N", event)
    ]  # how FFmpeg keeps styles
    assert [re.sub(r"[\u200b\u2060\\]|\{\}", "", each).replace("\uff5b", "{") for each in events] == [
        " ".join(label.replace("\\", "").split()) for label in labels
    ]


def _subtitles(packet):
    for each in packet.decode():  # PyAV has given these both singly and in sets
        yield from [each] if hasattr(each, "ass") else each


def test_chapters_start_at_zero_and_say_when_youtube_would_ignore_them():
    segments = (Segment(14.6, 70, "Verse"), Segment(70, 3700, "A\nB"), Segment(3723.4, 3800, ""))
    annotation, chapters = Annotation(segments, 3800), FORMATS["chapters"]
    assert render(annotation, "chapters") == b"0:00 Start\n0:15 Verse\n1:10 A B\n1:02:03 unlabelled\n"
    assert chapters.caveat(annotation) is None
    assert "at least 3" in chapters.caveat(Annotation((Segment(0.4, 99, "A"),), 99))


def test_tilia_counts_levels_from_the_finest_and_keeps_edits(scratch):
    def levels(annotation):
        rows = table(annotation, "tilia")
        return [" ".join(row["label"] for row in rows if row["level"] == level) for level in "1234"]

    assert levels(SONG) == ["A D C B", "A Süß B", "A B", ""]
    named = (Segment(0, 8.5, "Verse"), Segment(8.5, 20, "Chorus"))
    assert levels(replace(SONG, segments=named)) == ["A D C B", "A Süß B", "Verse Chorus", ""]
    assert levels(replace(SONG, segments=(Segment(1, 9, "Mine"),))) == ["A D C B", "A Süß B", "A B", "Mine"]
    write_annotation(SONG, scratch, "tilia")
    assert list(read_annotations(scratch)[0].hierarchy.levels.values()) == list(
        SONG.hierarchy.levels.values()
    )


def test_cue_sheet():
    segments = (Segment(0, 61.2, 'Say "hi"\nnow'), Segment(119.999, 130, "B"))
    assert render(replace(SONG, segments=segments), "cue").decode().splitlines() == [
        'TITLE "Song"',
        'FILE "song.mp3" MP3',
        "  TRACK 01 AUDIO",
        "    TITLE \"Say 'hi' now\"",
        "    INDEX 01 00:00:00",
        "  TRACK 02 AUDIO",
        '    TITLE "B"',
        "    INDEX 00 01:01:15",
        "    INDEX 01 02:00:00",
        "    REM END 02:10:00",
    ]
    with pytest.raises(AnnotationError, match="at most 99 tracks, not 100"):
        render(Annotation(tuple(Segment(n, n + 1, "A") for n in range(100)), 100), "cue")


def played(annotation):
    """The markers, the bar lines and the tempos that a sequencer would show, by mido's clock."""
    file = mido.MidiFile(file=io.BytesIO(render(annotation, "midi")), charset="utf-8")
    seconds = np.cumsum([message.time for message in file])
    messages = file.tracks[0]
    ticks = np.cumsum([message.time for message in messages])
    signatures = [
        (tick, each) for tick, each in zip(ticks, messages, strict=True) if each.type == "time_signature"
    ]
    assert signatures[0][0] == 0
    assert {each.denominator for _, each in signatures} == {4}, "Ardour counts any bar in quarter notes"
    lines = []
    for (tick, signature), (following, later) in pairwise([*signatures, (ticks[-1] + 1, None)]):
        bar = file.ticks_per_beat * 4 * signature.numerator // signature.denominator
        assert later is None or (following - tick) % bar == 0, "a signature changes in mid-bar"
        lines += range(tick, following, bar)
    markers = [
        (time, each.text) for time, each in zip(seconds, messages, strict=True) if each.type == "marker"
    ]
    tempos = [mido.tempo2bpm(each.tempo) for each in messages if each.type == "set_tempo"]
    return markers, np.interp(lines, ticks, seconds), tempos


@given(
    first=st.sampled_from([0, 0.02, 0.06, 0.2, 0.4, 1.3, 200]),
    pickup=st.integers(0, 3),
    bars=st.lists(st.sampled_from([4, 4, 3, 2, 7]), min_size=2, max_size=12),
    pause=st.sampled_from([0, 0, 25, 300]),
    seed=st.integers(0, 99),
)
def test_midi_bars_fall_on_the_downbeats(first, pickup, bars, pause, seed):
    places = [*range(5 - pickup, 5), *(place for length in bars for place in range(1, length + 1))]
    gaps = np.random.default_rng(seed).uniform(0.45, 0.55, len(places) - 1)
    gaps[pickup] += pause
    beats = Beats(first + np.concatenate([[0], np.cumsum(gaps)]), np.array(places))
    starts = [0.0, beats.downbeats[1], beats.times[-1] + 3.21]
    segments = tuple(Segment(start, start + 0.1, "副歌") for start in starts)
    markers, lines, tempos = played(Annotation(segments, starts[-1] + 1, beats=beats))
    assert [time for time, _ in markers] == pytest.approx(starts, abs=1e-3)
    assert {text for _, text in markers} == {"副歌"}
    # A first beat too early for a beat to go before it starts at 0.
    downbeats = np.where(beats.downbeats < 0.2, 0, beats.downbeats)
    assert np.abs(lines[:, None] - downbeats).min(axis=0).max() < 1e-3
    if not pause:
        inside = (lines > downbeats[0] - 0.01) & (lines < beats.downbeats[-1] + 0.01)
        assert inside.sum() == len(bars)
    assert min(tempos) > 60 and tempos[0] <= 300 and max(tempos[1:]) < 240


def test_midi_has_a_quiet_note_among_its_markers():
    (track,) = mido.MidiFile(file=io.BytesIO(render(SONG, "midi"))).tracks
    assert [(each.type, each.velocity) for each in track if each.type == "note_on"] == [("note_on", 1)]
    assert [each.type for each in track].count("note_off") == 1


def test_midi_without_beats_does_not_drift():
    segments = tuple(Segment(n * 10.0003, (n + 1) * 10.0003, "A") for n in range(1000))
    markers, _, tempos = played(Annotation(segments, segments[-1].end))
    assert [time for time, _ in markers] == pytest.approx([each.start for each in segments], abs=3e-4, rel=0)
    assert tempos == [120]


@pytest.mark.parametrize(
    ("file", "name"),
    [
        ("a.TXT", "audacity"),
        ("a.csv", "csv"),
        ("a.Jams", "jams"),
        ("a.midi", "midi"),
        ("a.x", "lab"),
        ("a", "lab"),
    ],
)
def test_format_follows_the_ending(file, name):
    assert format_for(file).name == name


def test_a_failed_export_leaves_the_old_file(tmp_path):
    path = tmp_path / "song.beats"
    path.write_text("old")
    with pytest.raises(AnnotationError, match="no beats"):
        write_annotation(AWKWARD, path)
    with pytest.raises(AnnotationError, match="choose one of lab"):
        write_annotation(SONG, path, "salami")
    with pytest.raises(WriteError, match="folder does not exist"):
        write_annotation(SONG, tmp_path / "gone" / "song.lab")
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


@given(
    texts
    | st.sampled_from(["..", ".", "CON", "nul.txt", "com1 ", "C:\\x", "-rf", "a. ", "é" * 300, "\u202ex"])
)
def test_file_stems_are_harmless(label):
    stem = safe_file_stem(label)
    assert 0 < len(stem.encode()) <= 101
    assert not re.search(r'[<>:"/\\|?*\x00-\x1f\u202e]|\.\.|^[-. ]|[. ]$', stem)
    assert PureWindowsPath(stem).stem.upper() not in ("CON", "NUL", "COM1")


def test_ordinary_labels_make_the_same_stem():
    labels = ["Pre-chorus 2", "A'", "Süß", "副歌"]
    assert [safe_file_stem(label) for label in labels] == labels
