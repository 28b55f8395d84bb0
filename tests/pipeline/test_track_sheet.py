"""A CUE sheet in or beside a recording, or its chapters, give its pieces."""

import struct
from fractions import Fraction

import av
import numpy as np
import pytest
import soundfile

from msa_gui.annotations.model import Annotation, Segment
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.pipeline.export import export
from msa_gui.pipeline.track_sheet import find_sheet
from msa_gui.structure.pieces import misses_the_silences
from tests.cue_sheets import sheet_text

RATE = 8000
TRACKS = [(0, 140, "Paper Boats"), (140, 160, "Môle"), (160, 300, "Low Tide")]
STARTS = {title: start for start, _, title in TRACKS}


def tracks(song, duration=300):
    return [(each.start, each.end, each.name) for each in find_sheet(song, duration).tracks]


@pytest.fixture
def song(tmp_path):
    soundfile.write(tmp_path / "album.flac", np.zeros(RATE), RATE)
    return tmp_path / "album.flac"


def add_block(song, kind, body):
    data = song.read_bytes()
    song.write_bytes(data[:42] + bytes([kind]) + len(body).to_bytes(3) + body + data[42:])


def encoded(path, codec, tags=None, chapters=()):
    with av.open(str(path), "w") as container:
        container.metadata.update(tags or {})
        stream = container.add_stream(codec, RATE, layout="mono")
        if chapters:
            common = {"time_base": Fraction(1)}
            container.set_chapters(
                [
                    common | {"id": number, "start": start, "end": end, "metadata": {"title": title}}
                    for number, (start, end, title) in enumerate(chapters, 1)
                ]
            )
        frame = av.AudioFrame.from_ndarray(np.zeros((1, RATE), np.int16), "s16", "mono")
        frame.sample_rate, frame.pts = RATE, 0
        container.mux(stream.encode(frame) + stream.encode())
    return path


@pytest.mark.parametrize(
    ("name", "points_to", "is_used"),
    [
        ("album.cue", "album.flac", True),
        ("ALBUM.flac.CUE", "CDImage.wav", True),
        ("Ada Marsh - Harbour Songs.cue", r"C:\rips\album.wav", True),
        ("other.cue", "other.flac", False),
        ("album.cue", "other.flac", False),
    ],
)
def test_a_sheet_beside_the_song_is_found_by_its_name_or_by_the_file_it_names(song, name, points_to, is_used):
    song.with_stem("other").touch()
    song.with_name(name).write_text(sheet_text(STARTS, points_to), "cp1252")
    assert tracks(song) == TRACKS * is_used


@pytest.mark.parametrize(
    ("ending", "codec"), [(".flac", "flac"), (".mp3", "mp3"), (".wv", "wavpack"), (".opus", "libopus")]
)
def test_a_sheet_in_a_tag_is_read_even_in_a_short_file(tmp_path, ending, codec):
    song = encoded(tmp_path / f"album{ending}", codec, {"CUESHEET": sheet_text(STARTS, "CDImage.wav")})
    assert tracks(song, 200) == [*TRACKS[:2], (160, 200, "Low Tide")]


def test_flacs_block_starts_each_audio_track_after_its_pregap(song):
    block = struct.pack(">128xQ259xB", 0, 5) + struct.pack(">QB26xBQB3x", 0, 1, 1, 0, 1)
    block += struct.pack(">QB26xBQB3xQB3x", 138 * RATE, 2, 2, 0, 0, 2 * RATE, 1)
    block += struct.pack(">QB26xBQB3x", 160 * RATE, 3, 1, 0, 1)
    block += struct.pack(">QB12xB13xBQB3x", 400 * RATE, 4, 128, 1, 0, 1)  # data
    add_block(song, 5, block + struct.pack(">QB26xB", 500 * RATE, 255, 0))
    assert tracks(song) == [(start, end, "") for start, end, _ in TRACKS]
    song.with_suffix(".cue").write_text(sheet_text(STARTS), "utf-8")
    assert tracks(song) == TRACKS


@pytest.mark.parametrize("kind", [4, 5])
def test_a_damaged_block_is_no_sheet(song, kind):
    add_block(song, kind, b"\xff" * 400)
    assert tracks(song) == []


@pytest.mark.skipif(not hasattr(av.container.OutputContainer, "set_chapters"), reason="needs a later PyAV")
def test_chapters_are_pieces_unless_they_are_a_songs_sections(tmp_path):
    assert tracks(encoded(tmp_path / "set.m4b", "aac", chapters=TRACKS)) == TRACKS
    sections = [(start, start + 30, f"Part {start}") for start in range(0, 300, 30)]
    assert tracks(encoded(tmp_path / "song.m4b", "aac", chapters=sections)) == []


def test_a_djs_sheet_may_count_hours(song):
    text = sheet_text(STARTS).replace("02:20:00", "00:02:20").replace("02:40:00", "00:02:40")
    song.with_suffix(".cue").write_text(text, "utf-8")
    assert tracks(song) == TRACKS and "as hours" in find_sheet(song, 300).warnings[0]


def test_a_pregap_stays_with_the_track_before_it(song):
    text = sheet_text(STARTS).replace("INDEX 01 02:20:00", "INDEX 00 02:10:00\nINDEX 01 02:20:00")
    song.with_suffix(".cue").write_text(text.replace("INDEX 01 00:00:00", "INDEX 01 00:00:32"), "utf-8")
    assert tracks(song) == TRACKS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (sheet_text({"A": 0, "B": 200, "C": 310, "D": 400}), "does not fit"),
        (sheet_text(STARTS).replace(":40:", ":xx:"), "line"),
    ],
)
def test_a_sheet_that_cannot_be_used_gets_a_warning(song, text, cause):
    song.with_suffix(".cue").write_text(text, "utf-8")
    [warning] = find_sheet(song, 300).warnings
    assert "album.cue" in warning and cause in warning and tracks(song) == []


def test_starts_that_miss_the_silences_are_noticed():
    loudness = np.full(round(600 * FRAME_RATE), -20.0)
    assert not misses_the_silences(loudness, [170, 430])  # a gapless album
    for time in (200, 400):
        loudness[round(time * FRAME_RATE) :][:90] = -90
    assert misses_the_silences(loudness, [170, 430]) and not misses_the_silences(loudness, [202, 300, 402])


@pytest.mark.parametrize(
    ("titles", "is_used"),
    [(("Piece 1", "Piece 2"), False), (("A", "B"), False), (("Piece 1", "Encore"), True)],
)
def test_our_own_sheet_counts_only_with_what_a_person_added(song, titles, is_used):
    written = [(0, 130, titles[0]), (150, 280, titles[1])]
    annotation = Annotation(tuple(Segment(*each) for each in written), 300, audio_name=song.name)
    export(annotation, "cue", sheet := song.with_suffix(".cue"))
    assert tracks(song) == written * is_used
    sheet.write_bytes(sheet.read_bytes().replace(b"02:30:00", b"02:31:00"))
    assert [start for start, _, _ in tracks(song)] == ([] if "A" in titles else [0, 151])
