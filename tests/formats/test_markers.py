"""Lyrics, subtitles and the markers of sequencers, with what their formats allow but few files use."""

import json
import struct

import pytest

from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations, read_beats
from msa_gui.formats.reading import source
from tests.formats.layouts import LAYOUTS, lines, save

SONG = [(0, 12, "Intro"), (12, 45, "Verse"), (45, 90, "Chorus")]


@pytest.fixture
def read(tmp_path):
    def read(content, duration=90):
        (found,) = read_annotations(save(tmp_path / "song.txt", content), duration=duration)
        assert not found.warnings
        return [(round(each.start, 2), round(each.end, 2), each.text) for each in found.segments]

    return read


@pytest.mark.parametrize(
    "text",
    [
        "[ti:Song]\n[offset:+2000]\n[00:02.00]Intro\n[00:14.00]Verse\n[00:47.00]Chorus",
        "[00:01.50]Intro\n[00:14.00]Verse\n[00:47.00]Chorus\n[OFFSET: 2000 ]",
        "[ar:Us][offset:0]\n[00:00:00]Intro\n[00:12:00]Verse\n[00:45:00]Chorus",
        "[offset:]\n[00:00:00]Intro\n[00:00:12]Verse\n[00:00:45]Chorus",
        "[00:00.00]<00:00.10>Intro\n[00:12.00] <00:12.00> Verse <00:13.00>\n[00:45.00]Chorus",
        "[by:Us]\n[00:00.000]In[00:01.000]tro[00:02.000]\n[00:12.000]Verse\n[00:45.000]Chorus",
        "[00:00.00][00:12.00]Intro\n[00:12.00][00:45.00]Verse\n[00:45.00][01:30.00]Chorus",
        lines("{sl}\t-->\t{el}\tline:0\n{name}\n", "WEBVTT\n\n")(SONG),
        lines("{n}\n{ssrt} \t-->\t {esrt}\n{name}\n")(SONG),
        lines("{n}\n{sc} --> {ec}\n{name}\n")(SONG),
    ],
)
def test_lyrics_and_subtitles(text, read):
    assert read(text) == SONG


def test_lyrics_with_a_negative_offset_a_length_and_times_in_their_words(read):
    text = "[length: 1:30]\n[offset:-500]\n[00:00.00]4:30 at 5:15\n[00:11.50]- 99"
    assert read(text, None) == [(0.5, 12, "4:30 at 5:15"), (12, 90, "- 99")]
    with pytest.raises(AnnotationError, match="line 2: the offset 'soon' is not a number"):
        read(text.replace("-500", "soon"))


@pytest.mark.parametrize("times", ["[00:00.00][00:45.00]", "[00:45.00] [00:00.00] ", "[0:00][0:45]"])
def test_a_line_of_lyrics_may_stand_for_its_repeats(times, read):
    assert read(f"{times}Chorus\n[00:12.00]Verse") == [(0, 12, "Chorus"), *SONG[1:]]


def session(locations, units="Samples", start="01:00:00:00", frames="25 Frame", more=""):
    settings = {"SESSION NAME": "A", "SAMPLE RATE": "44100.000000", "SESSION START TIMECODE": start}
    head = "".join(f"{key}:\t{value}\n" for key, value in (settings | {"TIMECODE FORMAT": frames}).items())
    rows = [("#", "LOCATION", "TIME REFERENCE", "UNITS", "NAME", "COMMENTS")]
    for n, (location, (time, _, name)) in enumerate(zip(locations.split(), SONG, strict=True), 1):
        rows.append((n, location, time * (44100 if units == "Samples" else 1920000), units, name, "soft"))
    table = "".join("\t".join(f"{cell:<16}" for cell in row) + "\n" for row in rows)
    clips = (
        "T R A C K  L I S T I N G\nCHANNEL\tEVENT\tCLIP NAME\tSTART TIME\tEND TIME\n1\t1\tBass\t0:03\t1:20\n"
    )
    return f"{head}\n{clips}\nM A R K E R S  L I S T I N G\n{table}{more}"


CLOCKS, BARS = "0:00.000 0:12.000 0:45.000", "1|1|000 7|1|000 23|3|000"


@pytest.mark.parametrize(
    "text",
    [
        *(session(CLOCKS), session(BARS), session("01:00:00:00 01:00:12:00 01:00:45:00")),
        *(session(CLOCKS, "Ticks"), session("0 529200 1984500", "Ticks")),
        session("00:59:50:00 01:00:02:00 01:00:35:00", "Ticks", "00:59:50:00"),
        session("00:00:50;00 00:01:02;01.64 00:01:35;00.65", "Ticks", "00:00:50;00", "29.97 Drop Frame"),
        *(session(CLOCKS).replace("\t", each) for each in (",", ";", "    ")),
        session(CLOCKS).replace(" ", "\xa0"),
        "\n".join('"' + line.replace("\t", '"\t"') + '"' for line in session(BARS).splitlines()),
        session(CLOCKS).partition("M A R K E R S")[2],
        session(CLOCKS, more="\nP L U G - I N S  L I S T I N G\nAvid\tEQ\t1.0"),
    ],
    ids=lambda text: "",
)
def test_pro_tools_markers(text, read):
    assert read(text) == SONG


def test_pro_tools_comments_and_what_is_refused(read, tmp_path):
    read(session(CLOCKS, more="  \t  \t  \t  \t  \tthen loud"))
    notes = [each.note for each in read_annotations(tmp_path / "song.txt", duration=90)[0].segments]
    assert notes == ["soft", "soft", "soft\nthen loud"]
    with pytest.raises(AnnotationError, match="count in bars and beats"):
        read(session(BARS, "Ticks"))
    with pytest.raises(AnnotationError, match="a Pro Tools session with no markers"):
        read(session(CLOCKS).partition("M A R K E R S")[0])


def midi(event=b"", before=(), after=b""):
    """At 20 ticks a second, with the event after 50 ticks."""
    verse = b"\x32" + event + b"\x81\x3e" if event else b"\x81\x70"
    track = b"\0\xff\6\5Intro" + verse + b"\xff\6\5Verse\x85\x14\xff\6\6Chorus\x87\4\xff\x2f\0"
    chunks = [(b"MThd", struct.pack(">3H", 0, 1, 10)), *before, (b"MTrk", track)]
    return b"".join(name + struct.pack(">I", len(body)) + body for name, body in chunks) + after


EVENTS = {
    "program name": b"\xff\x08\5Piano",
    "unknown": b"\xff\x60\x81\0" + bytes(128),
    "key out of range": b"\xff\x59\2\x0c\7",
    "short time signature": b"\xff\x58\2\0\xff",
    "frame rate out of range": b"\xff\x54\5\xff\xff\xff\xff\xff",
    "system exclusive": b"\xf0\3\x43\x90\xf7\0\xf7\1\xf8",
    "running status": b"\x90\x3c\x40\0\x3c\0\0\xff\1\0\0\x3e\x40\0\xc0\5\0\6\0\xe0\0\x40",
}


@pytest.mark.parametrize("event", EVENTS)
def test_midi_events_that_are_not_needed_keep_their_time(event, read):
    assert read(midi(EVENTS[event]), None) == SONG


def test_midi_chunks_of_other_kinds_are_skipped_and_a_cut_is_noticed(read):
    assert read(midi(before=[(b"XFIH", bytes(12))], after=b"XFKM\0\0\0\1x\0\0"), None) == SONG
    for size in range(4, len(midi())):
        with pytest.raises(AnnotationError, match="damaged or cut off"):
            read(midi()[:size])


@pytest.mark.parametrize("time", ["#DIV/0!", "#N/A", "#WERT!", "Err:502", "NaN", "O.5", "0..5", "0.5x"])
@pytest.mark.parametrize("layout", ["{}\t{}\n", "{} {}\n", "{};{}\n", "{}\n"])
def test_a_broken_beat_is_refused_on_any_line(time, layout, tmp_path):
    for line in (1, 2):
        text = "".join(layout.format(time if n == line else n / 2, (n - 1) % 4 + 1) for n in range(1, 9))
        with pytest.raises(AnnotationError, match=f"line {line}: .*{time}"):
            read_beats(save(tmp_path / "song.beats", text))


@pytest.mark.parametrize("first", ["\t1", ",1", "x 1", "-\t1", "#####\t1"])
def test_a_first_row_with_a_place_in_the_bar_is_no_title(first, tmp_path):
    text = "".join(f"\n{n / 2}{first[-2]}{(n - 1) % 4 + 1}" for n in range(2, 9))
    with pytest.raises(AnnotationError, match="line 1: the start"):
        read_beats(save(tmp_path / "song.beats", first + text))


@pytest.mark.parametrize("title", ["Take 2", "BPM\t120", "09.03.2024", "Zeit\tSchlag", "# by me!", "v1.2"])
def test_a_title_above_beats_is_no_broken_beat(title, tmp_path):
    path = save(tmp_path / "song.beats", f"{title}\n0.5\t1\n1.0\t2\n1.5\t1\n2.0\t2")
    assert read_beats(path).times.tolist() == [0.5, 1, 1.5, 2]


@pytest.mark.parametrize(
    "layout", ["songformer", "srt", "vtt", "jams", "cue", "midi", "lyrics", "tilia file"]
)
def test_the_row_limit_holds_for_every_format(layout, read, monkeypatch):
    monkeypatch.setattr(source, "MAX_ROWS", 3)
    assert read(LAYOUTS[layout](SONG)) == SONG
    with pytest.raises(AnnotationError, match="more than 3 rows"):
        read(LAYOUTS[layout]([*SONG, (90, 99, "Outro")]))


def test_the_row_limit_holds_for_beats_in_json(tmp_path):
    path = save(tmp_path / "song.json", json.dumps({"beats": [n / 4 for n in range(200_001)]}))
    with pytest.raises(AnnotationError, match="more than 200,000 rows"):
        read_beats(path)
