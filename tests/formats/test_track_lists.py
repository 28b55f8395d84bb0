"""Track lists and CUE sheets that can be read in two ways, or that have rows which are no tracks."""

import pytest

from msa_gui.annotations.text.times import LONGEST_SECONDS
from msa_gui.errors import AnnotationError
from msa_gui.formats import read_annotations
from tests.formats.layouts import lines, save

TITLES = ["Amber Road", "Slow Thaw", "North Window", "Last Orders"]
TIMES = [0, 200, 370, 622, 810]  # 3:20, 2:50, 4:12 and 3:08 long


def album(titles=TITLES, times=TIMES):
    return list(zip(times, times[1:], titles, strict=False))


@pytest.fixture
def read(tmp_path):
    def read(content, duration=810):
        (found,) = read_annotations(save(tmp_path / "album.txt", content), duration=duration)
        return [(each.start, each.end, each.text) for each in found.segments], " ".join(found.warnings)

    return read


LENGTHS = [
    *(lines(each) for each in ("{dc} {name}", "{name} {dc}", "{n}. {name} ({dc})", "[{dc}] {name}")),
    *(lines(each) for each in ("{dc},{name}", "{dc}\t{name}", "{n}\t{name}\t{dl}", "{d} {name}")),
    *(lines("{name},{dc}", "Title,Time\n"), lines("{n};{d};{name}", "#;Time;Track\n")),
    lines("{dc} {name}", "Winter Songs (13:30)\n"),
    lines("{name},{dc},1999", "Title,Time,Year\n", "Total,{ec},1999"),
    lines("{name} {dc}", "Winter Songs 13:30\n"),
    lines("{name} - {dc}", foot="Total playing time: {ec}"),
    lines("{dc} {name}", foot="{ec} Total"),
    lines("{name},{dc}", "Title,Time\n", "Total,{ec}"),
]


@pytest.mark.parametrize("times", [TIMES, [0, 170, 358, 558, 810]], ids=["in any order", "rising"])
@pytest.mark.parametrize("write", LENGTHS)
def test_lengths_that_fill_the_song_are_added_up(write, times, read):
    for duration in (810, 812.4):
        rows, warning = read(write(album(times=times)), duration)
        assert rows == album(times=times)
        assert "taken as lengths" in warning


@pytest.mark.parametrize("write", LENGTHS[:10])
def test_lengths_that_do_not_fill_the_song_are_refused(write, read):
    for duration, cause in [(1000, "add up to 13:30, not 16:40"), (None, "or the song's duration")]:
        with pytest.raises(AnnotationError, match=f"seem to be lengths.*{cause}"):
            read(write(album()), duration)


@pytest.mark.parametrize(
    "write",
    [
        lines("{name},{dc}", "Title,Length\n"),
        lines("{n}\t{name}\tAnn\t{dms}", "#\tTitle\tArtist\tDuration (ms)\n"),
        lines("{name},{dc},1999", "Title,Length,Year\n"),
        lines('{n}.\t"{name}"\t{dc}', "No.\tTitle\tLength\n", "Total length:\t{ec}"),
        lines("{d};{name}", "Duration;Song\n", "{e};Total"),
    ],
)
def test_a_column_of_lengths_needs_no_duration(write, read):
    assert read(write(album()), None) == (album(), "")


@pytest.mark.parametrize(
    "times", [TIMES, [0, 200, 370, 622, 780]], ids=["first is shorter", "first is longer"]
)
@pytest.mark.parametrize(
    ("layout", "head"), [("{dc} {name}", ""), ("{n}. {name} {dc}", ""), ("{name};{dc}", "Title;Length\n")]
)
def test_lengths_may_have_a_point_for_a_colon(layout, head, times, read):
    text = lines(layout, head)(album(times=times)).replace(":", ".")
    assert read(text, times[-1])[0] == album(times=times)


def test_a_total_needs_no_english(read):
    assert read(lines("{name} {dc}", foot="Gesamtspielzeit {ec}")(album()))[0] == album()


@pytest.mark.parametrize("layout", ["{ec} {name}", "{n}. {name} ({ec})", "{e}\t{name}"])
def test_times_that_rise_to_the_songs_end_are_ends(layout, read):
    rows, warning = read(lines(layout)(album()))
    assert (rows, "taken as ends" in warning) == (album(), True)
    assert read(lines(layout)(album([*TITLES[:3], "Ende"])))[0] == album(times=TIMES[1:])


def test_a_column_of_ends_needs_no_duration(read):
    assert read(lines("{name},{ec}", "Title,End\n")(album()), None) == (album(), "")
    assert read(lines("{name},{sc}", "Title,Offset\n")(album()[1:]))[0] == album()[1:]


def test_starts_that_add_up_by_chance_stay_starts(read):
    rows, warning = read("0:10 Verse\n0:30 Chorus\n0:50 Verse", 90)
    assert ([row[0] for row in rows], "not as lengths" in warning) == ([10, 30, 50], True)


LAYOUTS = [
    *("{sc} {name}", "{sc} - {name}", "[{sc}] {name}", "{n}. {sc} {name}", "{sc} | {name}", "{sc}, {name}"),
    *("{sc},{name}", "{sc}\t{name}", "{sl} {name}", "{sc}-{ec} {name}", "{sc} - {ec} - {name}"),
    *("{name} {sc}", "{name} - {sc}", "{name} ({sc})", "{n}. {name} {sc}", "{name}\t{sc}", "{name},{sc}"),
    *("{name} {sc}-{ec}", "{name} ({sc} - {ec})"),
]
TIMELIKE = ["4:33", "9:15 Train", "5:15 Train", "2:10", "Live at 11:11", "The 5:15 Train", "7 Seas", "1999"]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_title_may_look_like_a_time(layout, read):
    for title in TIMELIKE:
        for place in range(4):
            rows = album([*TITLES[:place], title, *TITLES[place + 1 :]])
            text = lines(layout)(rows)
            assert read(text) == (rows, ""), text


@pytest.mark.parametrize(
    ("second", "end"),
    [("3:20 6:10 Slow Thaw", 370), ("3:20-6:00 Slow Thaw", 360), ("3:20 to 6:00 Slow Thaw", 360)],
)
def test_one_line_may_have_an_end(second, end, read):
    rows, warning = read(f"0:00 Amber Road\n{second}\n6:10 North Window\n10:22 13:30 Last Orders")
    assert (rows, warning) == ([*album()[:1], (200, end, "Slow Thaw"), *album()[2:]], "")


@pytest.mark.parametrize(
    "second", ["Slow Thaw 3:20 5:00", "Slow Thaw 3:20 (as at 0:30) 5:00", "Thaw 3:20 like 1:00x"]
)
def test_a_line_with_two_possible_starts_is_refused(second, read):
    with pytest.raises(AnnotationError, match="line 2: the line has several times"):
        read(f"Amber Road 0:00\n{second}\nNorth Window 6:10\nLast Orders 10:22")


REMARKS = [
    *(
        "The best bit is at 5:10!",
        "The best bit is at 12:10!",
        "that solo at 11:30",
        "Who else cried at 4:02?",
    ),
    *("12:10 is the best part", "\n5:10 gives me chills every time", "I love 1:05 and 7:20 and 12:00"),
    *("\nRecorded live, 9:30 pm, in Leeds", "Goosebumps from 2:00 to 2:30", "Edit: fixed 3:20, thanks"),
    *(
        "Solo at 5:10\nDrums at 7:20",
        "10 out of 10",
        "Best part: 12:10!",
        "5:10 best part",
        "Uploaded: 21:30 (UTC)",
        "2024 Harbour Records",
        "https://a.example/v1.2?t=1",
    ),
]


@pytest.mark.parametrize("layout", ["{sc} {name}", "{n}. {name} {sc}", "{name} - {sc}", "{sc}-{ec} {name}"])
@pytest.mark.parametrize("remark", REMARKS)
def test_a_remark_under_the_list_is_left_out_with_a_warning(layout, remark, read):
    rows, warning = read(lines(layout, foot=remark)(album()))
    assert rows == album()
    assert remark.strip()[:12] in warning
    assert "left out" in warning


def test_a_remark_lacks_the_lists_number_but_so_may_a_last_track(read):
    rows, warning = read(lines("{n}. {name} {sc}", foot="Best part 12:10")(album()))
    assert (rows, "a remark on line 5" in warning) == (album(), True)
    assert read(lines("{n}. {name} {sc}", foot="\nLast Orders 10:22")(album()[:3])) == (album(), "")


@pytest.mark.parametrize("layout", ["{sc} {name}", "{name} {sc}", "{sc} {ec} {name}"])
def test_a_remark_under_one_track(layout, read):
    rows, warning = read(lines(layout, foot="The best bit is at 5:10!")([(0, 200, "Amber Road")]), 200)
    assert (rows, "a remark on line 2" in warning) == ([(0, 200, "Amber Road")], True)


@pytest.mark.parametrize(
    ("layout", "head"),
    [
        *(("{name},{sc},1999", ""), ("{sc} - {ec},{name}", "Time,Title\n")),
        *(("{sc}-{ec}\t{name}", "Time\tTitle\n"), ("{sc},Ada,{name}", "Start,Artist,Song\n")),
    ],
)
def test_titles_and_times_stay_apart_from_other_columns(layout, head, read):
    rows = album([*TITLES[:3], "7 Seas"])
    assert read(lines(layout, head)(rows)) == (rows, "")


def test_track_numbers_alone_are_no_times(read):
    with pytest.raises(AnnotationError, match="numbered, but have no times"):
        read(lines("{n:02} - {name}")(album()))


def test_a_first_track_that_looks_like_a_remark_is_pointed_out(read):
    assert "line 1 ('It opens at 0:00')" in read("It opens at 0:00\n\n3:20 B\n6:10 C\n10:22 D")[1]


def test_a_remark_needs_no_english(read):
    assert read(lines("{sc} {name}", foot="Am schönsten ist es bei 12:10")(album()))[0] == album()


@pytest.mark.parametrize(
    "text",
    [
        "Doors open at 7:30!\n0:00 Amber Road\n3:20 Slow Thaw\n6:10 North Window\n10:22 Last Orders",
        "Amber Road 0:00\n3:20 Slow Thaw\n6:10 North Window\nLast Orders 10:22",
        "0:00 Amber Road\n3:20 Slow Thaw\n\n6:10 North Window\n\n10:22 Last Orders",
        "Amber Road at 0:00\nSlow Thaw at 3:20\nNorth Window at 6:10\n\nLast Orders at 10:22",
    ],
)
def test_a_track_that_is_typed_a_little_differently_is_no_remark(text, read):
    assert read(text) == (album(), "")


@pytest.mark.parametrize(
    "write",
    [
        lines("{sc} {name}"),
        lines("{s}\t{e}\t{name}"),
        lines("{name},{sc}", "Title,Time\n"),
        lines("[{sc}]{name}", "[ti:A]\n"),
    ],
)
def test_no_row_is_moved_or_dropped_in_silence(write, read):
    first, second, *others = album()
    rows, warning = read(write([second, first, *others]))
    assert (rows, "('Amber Road'), so its rows were sorted" in warning) == (album(), True)
    for extra in [(200, 200, "Twice"), (900, 900, "Late")][: 1 + (":" in write([first]))]:
        warning = read(write(sorted([*album(), extra], key=lambda row: row[:2])))[1]
        assert f"('{extra[2]}'), which was left out" in warning


@pytest.mark.parametrize(
    ("layout", "title"),
    [
        *(("{sc},{n:02} {name}", "{n:02} {name}"), ("{sc},{n} {name}", "{n} {name}")),
        *(("{s},{n:02} {name}", "{n:02} {name}"), ("{sl:.8},{n:02} - {name}", "{n:02} - {name}")),
        *(("{sc},{n:02}. {name}", "{n:02}. {name}"), ("{sc},10{n} {name}", "10{n} {name}")),
        *(("{sc},{n},{name}", "{name}"), ("{sc};{n:02};{name}", "{name}"), ("{s}\t{n}\t{name}", "{name}")),
        *(("{name},{sc},{n}", "{name}"), ("{sc} {n} {name}", "{n} {name}"), ("{sc},{n}", "{n}")),
        *(("{sc},{n}.0,{name}", "{name}"), ("{sc},{n:02}\xa0{name}", "{n:02}\xa0{name}")),
    ],
)
def test_a_track_number_is_neither_decimals_nor_an_end(layout, title, read):
    titles = [title.format(n=n, name=name) for n, name in enumerate(TITLES, 1)]
    assert read(lines(layout)(album())) == (album(titles), "")


def test_commas_that_count_nothing(read):
    assert read("0:00,00 A\n3:20,25 B\n6:10,50 C")[0] == [
        (0, 200.25, "A"),
        (200.25, 370.5, "B"),
        (370.5, 810, "C"),
    ]
    with pytest.raises(AnnotationError, match="line 1: the comma in '0:00,7' may be a decimal one"):
        read("0:00,7 Seas\n3:20,99 Steps\n6:10,1999 Again")
    for numbers in [(1994, 1987, 2001), (124, 96, 128), (7, 3, 12)]:
        with pytest.raises(AnnotationError, match="add a header row that names the columns"):
            read("0:00,{},A\n3:20,{},B\n6:10,{},C".format(*numbers))


FILE = 'FILE "set.wav" WAVE\n'
REKORDBOX = 'REM RECORDED_BY "rekordbox-dj"\n' + FILE


def sheet(head=FILE, above="", inside="", index="{sc}:00", foot=""):
    track = f'{above}TRACK {{n:02}} AUDIO\n\tTITLE "{{name}}"\n{inside}\tINDEX 01 {index}'
    return lines(track, head, foot)(album())


@pytest.mark.parametrize(
    "text",
    [
        sheet(REKORDBOX, inside='\tFILE "C:/Music/{name}.mp3" WAVE\n', index="{sl:.8}"),
        sheet(REKORDBOX, index="{sl:.8}"),
        sheet(inside='\tFILE "{name}.mp3" MP3\n'),
        sheet("", above=FILE),
        sheet(FILE, above=FILE.upper()),
        sheet("", inside=FILE),
        *(sheet(index=each) for each in ("{sc}", "{sc}.000", "{sl}", "{sl:.8}:00")),
        sheet().replace("TRACK ", "track\t").replace("INDEX 01 ", "index\t1\t"),
    ],
)
def test_cue_sheets_of_one_file(text, read, tmp_path):
    assert read(text) == (album(), "")
    assert (
        read_annotations(tmp_path / "album.txt", duration=LONGEST_SECONDS)[0].audio_name.lower() == "set.wav"
    )


def test_the_songs_length_tells_a_sheet_in_hours_from_one_in_frames(read):
    text = sheet(index="{sl:.8}")
    assert read(text) == (album(), "The times in album.txt fit the song only as hours, minutes and seconds.")
    for rows, warning in [read(text, 14), read(text, LONGEST_SECONDS), read(text + "REM END 00:13:30")]:
        assert (rows[1][0], warning) == (pytest.approx(3 + 20 / 75), "")


@pytest.mark.parametrize(
    ("foot", "end"),
    [
        ("TRACK 05 MODE1/2352\nINDEX 01 13:00:00", 780),
        ("TRACK 05 MODE2/2336\nINDEX 01 16:02:00", 810),
        ('FILE "extra.iso" BINARY\nTRACK 05 MODE1/2048\nINDEX 01 00:00:00', 810),
    ],
)
def test_a_data_track_is_left_out(foot, end, read):
    rows, warning = read(sheet(foot=foot))
    assert rows == album(times=[*TIMES[:-1], end])
    assert "a data track" in warning
    assert read('FILE "game.bin" BINARY\nTRACK 00 MODE1/2352\nINDEX 01 00:00:00\n' + sheet())[0] == album()


@pytest.mark.parametrize(
    "text",
    [
        sheet("", above='FILE "{name}.wav" WAVE\n', index="00:00:00"),
        sheet("", inside='FILE "{name}.wav" WAVE\n', index="00:00:00"),
        sheet(foot='TRACK 05 AUDIO\nINDEX 00 13:00:00\nFILE "b.wav" WAVE\nINDEX 01 00:00:00'),
        sheet(foot='FILE "b.wav" WAVE\nTRACK 05 AUDIO\nINDEX 01 12:00:00'),
    ],
)
def test_tracks_in_several_files_are_refused(text, read):
    with pytest.raises(AnnotationError, match="in several files"):
        read(text)
