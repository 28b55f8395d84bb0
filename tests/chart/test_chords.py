import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from msa_gui.annotations.chords.symbols import ChordStyle, without_signs
from msa_gui.annotations.model import Hierarchy, Segment
from tests.chart.test_chart import assert_tidy, printed  # noqa: F401
from tests.lead_sheets import CHORUS, VERSE, song_of
from tests.pdf_reader import needs_poppler

pytestmark = [needs_poppler, pytest.mark.usefixtures("qapp")]


@pytest.fixture
def text_of(printed):  # noqa: F811
    def text_of(song, **options):
        """Without spaces, which Poppler guesses."""
        assert_tidy(pages := printed(song, **options))
        (page,) = pages
        return without_signs(page.text).replace(" ", "")

    return text_of


def assert_says(text, *passages):
    for each in passages:
        assert each.replace(" ", "").replace(",", "") in text.replace(",", "")  # a line break replaces one


def test_a_repeat_is_written_once_and_a_difference_shows(text_of):
    changed, ending = VERSE.replace("Em", "E7"), CHORUS.replace("Bb | C", "F | Ab")
    form = (
        f"V: {VERSE}",
        f"C: {CHORUS}",
        f"V: {VERSE}",
        f"V: {changed}",
        f"C: {ending}",
        "C in D: G | A? | D .",
    )
    text = text_of(song_of(*form, "B in D: D"))
    assert_says(
        text,
        "Artist Key: C major",
        "Verse 1st · 8 bars · 0:00 1 C Am F G 5 C Em F G C",
        "Dm7 G/B Bb C",
        "2nd · 8 bars · 0:32 17 As 1st time V",
        "As 1st time, but E7 6th bar",
        "As 1st time for 6 bars, then F Ab",
        "G A? D Key: D major 2 beats",
        "a doubtful chord",
    )
    assert text.count("Em") == 1 and text.count("Key:") == 2


def test_a_change_of_metre_is_announced_and_so_is_the_return(text_of):
    text = text_of(song_of("V: C | C | C", "B: F . . | G . .", "C: Am | Am"))
    assert_says(text, "4 F G 3 beats to the bar", "6 Am Am 4 beats to the bar")


def test_chords_stand_at_their_beats_in_four_columns(printed):  # noqa: F811
    (page,) = printed(song_of("V: C | D | E | F | G A | B . . C | D | E"), ("", ""))
    tall = [box for box in page.boxes if box[0] > 150 and box[3] - box[1] > 18]
    tops = sorted({round(box[1]) for box in tall})[-2:]
    upper, lower = ([box[0] for box in tall if round(box[1]) == top] for top in tops)
    bars = [(x - upper[0]) / (upper[1] - upper[0]) for x in upper + lower]
    assert bars == pytest.approx([0, 1, 2, 3, 0, 0.5, 1, 1.75, 2, 3], abs=0.08)


def test_an_ordinary_song_with_no_repeat_alike_fits_one_page(printed):  # noqa: F811
    form = [
        f"{kind}: " + " | ".join([f"{root}m", "F G"] * 4 + [root] * 4)
        for kind, root in zip("IVCVCBC", "ABCDEFG", strict=True)
    ]
    assert_tidy(pages := printed(song_of(*form), paper="letter"))
    assert len(pages) == 1 and sum(bottom - top >= 14 for _, top, _, bottom in pages[0].boxes) >= 70


def test_crowded_bars_and_many_captions_stay_tidy(text_of):
    busy = "F#m7b5/C C#7b9/G# Bbmaj7/D Ebm7/Gb"
    song = song_of(
        f"V: {busy} | {busy} | C | {busy} | C", "C in F#m: D . | E .", "B: C | C", pickup="Bbmaj7 G"
    )
    text = text_of(replace(song, chord_style=ChordStyle(transpose=11, capo=11)))
    assert text.count("F#m7b5/C") == 3 and "pickup" in text and "2beatstothebar" in text


@pytest.mark.parametrize(
    ("style", "heading", "chords"),
    [
        (ChordStyle(transpose=-2), "Key: Bb major, transposed \u22122", "Bb Gm Eb F"),
        (ChordStyle(capo=5), "Key: C major (capo 5, G shapes)", "G Em C D"),
        (ChordStyle("roman"), "Key: C major", "I vi IV V"),
    ],
)
def test_the_style(text_of, style, heading, chords):
    assert_says(text_of(song_of(f"V: {VERSE}", metre=3, chord_style=style)), heading, chords, "3 beats to")


def test_phrases_and_notes_are_kept_in_a_section_that_refers_back(text_of):
    song = song_of(f"V: {VERSE}", f"V: {VERSE}")
    first = replace(song.segments[0], phrases=(Segment(0, 4, "a"), Segment(4, 16, "b")))
    second = replace(song.segments[1], name="Solo", note="loud", phrases=(Segment(16, 32, "c", name="Call"),))
    song = replace(song, segments=(first, second))
    assert_says(text_of(song), "C Am a (2) 3 F G C Em b (6)", "As Verse loud Phrase c, bars 9\u201316: Call")
    assert_says(text_of(song, phrases=False), "C Am F G 5 C Em")


def test_without_a_beat_and_without_harmony(text_of):
    song = song_of("V: C | Am", "C: N.C. | N.C.")
    assert_says(text_of(replace(song, beats=None)), "No steady beat", "C Am 0:00 0:02")
    drums = song_of("V: N.C. | N.C.")
    assert text_of(drums) == text_of(replace(drums, chords=None))
    pieces = Hierarchy({2: song.segments}, 2, pieces=(Segment(0, 4, "One"), Segment(4, 8, "Two")))
    text = text_of(replace(song, hierarchy=pieces, beats=replace(song.beats, piece_starts=(0, 4))))
    assert_says(text, "One Key: C major", "1 C Am Two 120 BPM")


@pytest.mark.skipif(not shutil.which("fc-list"), reason="it chooses the fonts through Fontconfig")
def test_sharps_and_flats_print_where_no_font_has_them(tmp_path):
    def fonts(pattern):
        return set(subprocess.check_output(["fc-list", "-f", "%{file}\n", pattern], text=True).splitlines())

    if not (
        plain := fonts(":charset=20-7e b7:outline=true") - fonts(":charset=266d") - fonts(":charset=266f")
    ):
        pytest.skip("every installed font has them")
    (tmp_path / Path(min(plain)).name).symlink_to(min(plain))
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    script = """
from pathlib import Path
from msa_gui.audio.tags import Tags
from msa_gui.chart import content, output
from tests.lead_sheets import song_of
output.start_without_display()
chart = content.chart_of(song_of("V: Bb | F#m", key="Bb"), Tags("", ""))
assert output.write_chart(chart, Path("a.svg"), output.PAPERS["a4"]) is None
"""
    variables = {
        "FONTCONFIG_FILE": str(tmp_path / "fonts.conf"),
        "PYTHONPATH": str(Path(__file__).parents[2]),
    }
    subprocess.run([sys.executable, "-c", script], env=os.environ | variables, cwd=tmp_path, check=True)
    drawing = (tmp_path / "a.svg").read_text()
    assert ">Bb<" in drawing and ">F#m<" in drawing and "Key: Bb major" in drawing
