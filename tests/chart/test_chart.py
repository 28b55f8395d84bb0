import re
from dataclasses import replace
from itertools import combinations, pairwise
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QSizeF
from PySide6.QtGui import QImage

from msa_gui.annotations.model import Annotation, Beats, Hierarchy, Segment
from msa_gui.audio.tags import Tags
from msa_gui.chart import surfaces
from msa_gui.chart.content import chart_of
from msa_gui.chart.output import PAPERS, default_paper, write_chart
from msa_gui.chart.primitives import TextStyle
from msa_gui.errors import WriteError
from tests.pdf_reader import needs_poppler, read_pdf

pytestmark = [needs_poppler, pytest.mark.usefixtures("qapp")]

NAMES = {"A": "Intro", "B": "Verse", "C": "Chorus", "D": "Bridge"}


def form(letters, start=0.0, seconds=16.0, prefix=""):
    return tuple(
        Segment(start + n * seconds, start + (n + 1) * seconds, prefix + letter, NAMES[letter])
        for n, letter in enumerate(letters)
    )


def song(sections, **more):
    """At 120 BPM in four, so that a bar lasts two seconds."""
    count = round(2 * sections[-1].end)
    beats = Beats(np.arange(count) / 2, np.arange(count) % 4 + 1)
    return Annotation(sections, sections[-1].end, **{"beats": beats} | more)


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    def printed(annotation, tags=("Title", "Artist"), paper="a4", **options):
        write_chart(chart_of(annotation, Tags(*tags), **options), path, PAPERS[paper])
        return read_pdf(path)

    path = tmp_path_factory.mktemp("chart") / "chart.pdf"
    return printed


def assert_tidy(pages):
    """No word is off the paper or on top of another."""
    for page in pages:
        boxes = np.array(page.boxes)
        assert (boxes[:, :2] > 30).all() and (boxes[:, 2:] < np.array(page.size) - 30).all()
        cores = [(a + 0.3, b + (d - b) / 4, c - 0.3, d - (d - b) / 4) for a, b, c, d in page.boxes]
        for one, other in combinations(cores, 2):
            assert not (one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3])


def test_a_page_says_what_a_player_needs(printed):
    sections = list(form("ABCBC"))
    phrases = (Segment(16, 24, "a", name="Call"), Segment(24, 32, "b", note="breathe"))
    sections[1] = replace(sections[1], name="First verse", note="Softly, office fluff", phrases=phrases)
    (page,) = printed(song(tuple(sections)))
    assert page.text.startswith("Title Artist 120 BPM · 4 beats to the bar 40 bars · 1:20 A B C B C A Intro")
    assert (
        "B First verse 1st of 2 8 bars bars 9\u201316 0:16 a Call (4) b (4) Softly, office fluff "
        "Phrase b, bars 13\u201316: breathe C Chorus 1st of 2 8 bars bars 17\u201324 0:32 B Verse 2nd of 2"
    ) in page.text


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_twenty_sections_fit_one_page_in_large_type(printed, paper, size):
    (page,) = pages = printed(song(form("A" + "BBC" * 6 + "D")), paper=paper)
    assert page.size == size and page.text.count("Chorus") == 6
    assert sum(bottom - top >= 12 for _, top, _, bottom in page.boxes) >= 20
    assert_tidy(pages)


words = st.sampled_from(["la", "Größe", "Привет", "ωδή", "<b>&amp;", "W" * 70, "counterpoint", "=1+1"])
texts = st.lists(words, max_size=30).map(" ".join) | words


@settings(max_examples=8)
@given(
    title=texts,
    rows=st.lists(st.tuples(texts, texts, texts, st.sampled_from([0.4, 16, 150])), min_size=1, max_size=6),
)
@example(title="W" * 900, rows=[("name " * 300, "note\n" * 90, "phrase " * 40, 16)])
def test_no_text_is_cut_off(printed, title, rows):
    edges = np.cumsum([2, *(row[3] for row in rows)]).tolist()
    sections = tuple(
        Segment(a, b, "B", name=name, note=note, phrases=(Segment(a, b, "a", name=phrase),))
        for (name, note, phrase, _), (a, b) in zip(rows, pairwise(edges), strict=True)
    )
    pages = printed(song(sections), (title, ""))
    footer = r"page \d+ of \d+.*"
    found = "".join(re.sub(footer, "", page.text) for page in pages).replace(" ", "")
    for text in (title, *(text for row in rows for text in row[:3])):
        assert "".join(text.split()) in found
    assert_tidy(pages)


def test_phrases_come_from_the_finest_level_where_the_user_has_none(printed):
    sections = form("ABB")
    finest = (sections[0], *form("CDCD", 16, 8))
    annotation = song(sections, hierarchy=Hierarchy({2: sections, 3: finest}, 2))
    assert printed(annotation)[0].text.count("a (4) b (4)") == 2
    assert "(4)" not in printed(annotation, phrases=False)[0].text
    own = (replace(sections[0], phrases=(Segment(0, 4, "x"), Segment(4, 16, "y"))), *sections[1:])
    text = printed(replace(annotation, segments=own))[0].text
    assert "x (2) y (6)" in text and "(4)" not in text


def test_a_pickup_names_without_letters_and_music_without_a_beat(printed):
    named = (Segment(0.5, 9, "verse"), Segment(9, 17, "chorus"), Segment(17, 25, "verse"))
    beats = Beats(0.5 + np.arange(49) / 2, (np.arange(49) + 3) % 4 + 1, firm_bars=False)
    text = printed(song(named, beats=beats))[0].text
    assert "to the bar (uncertain)" in text and "A verse 1st of 2 4¼ bars pickup\u2013bar 4" in text
    text = printed(song(named, beats=None))[0].text
    assert "No steady beat" in text and "B chorus 8 s 0:09" in text and "bar" not in text


def test_a_passage_gives_its_own_tempo_and_metre(printed):
    times = np.concatenate([np.arange(0, 32, 0.5), np.arange(32, 49)])
    beats = Beats(times, np.concatenate([np.arange(64) % 4, np.arange(17) % 3]) + 1)
    text = printed(song(form("ABD"), beats=beats))[0].text
    assert "0:32 60 BPM · 3 beats to the bar" in text and text.count("BPM") == 2


def test_a_short_bar_is_pointed_out(printed):
    positions = np.concatenate([np.arange(40) % 4, np.arange(2), np.arange(55) % 4]) + 1
    text = printed(song(form("ABD"), beats=Beats(np.arange(97) / 2, positions)))[0].text
    assert "0:16 bar 11 has 2 beats" in text and text.count(" has ") == 1


def test_a_run_of_odd_bars_is_pointed_out_once(printed):
    positions = np.concatenate([np.arange(40) % 4, np.arange(6) % 3, np.arange(51) % 4]) + 1
    text = printed(song(form("ABD"), beats=Beats(np.arange(97) / 2, positions)))[0].text
    assert "0:16 bars 11\u201312 have 3 beats" in text and " has " not in text


def test_each_piece_of_a_set_has_its_own_heading_count_and_place(printed):
    plans = [("ABCBCDBCBCDC", 0.5, 4), ("ABCB", 2 / 3, 3), ("AB", 0.4, 4)]
    pieces, sections, times, places = [], [], [], []
    for number, (letters, period, metre) in enumerate(plans, 1):
        start = 200.0 * (number - 1)
        sections += form(letters, start, prefix=str(number))
        pieces.append(Segment(start, sections[-1].end, str(number), f"Piece {number}"))
        count = round(16 * len(letters) / period)
        times += [start + n * period for n in range(count)]
        places += [n % metre + 1 for n in range(count)]
    pieces[1] = replace(pieces[1], name="The waltz")
    hierarchy = Hierarchy({2: tuple(sections)}, 2, pieces=tuple(pieces))
    beats = Beats(np.array(times), np.array(places), piece_starts=(200.0, 400.0))
    pages = printed(song(tuple(sections), hierarchy=hierarchy, beats=beats))
    assert "3:20 90 BPM · 3 beats to the bar page 3 The waltz" in pages[0].text
    assert pages[2].text.startswith("The waltz 90 BPM · 3 beats to the bar from 3:20")
    assert "A Intro 8 bars bars 1\u20138 3:20" in pages[2].text
    assert [page.text.count("of 5") for page in pages] == [0, 5, 0]
    assert "Piece 3 150 BPM" in pages[2].text
    assert_tidy(pages)


def test_svg_holds_text_and_png_is_grey_with_the_chorus_in_black(tmp_path):
    chart = chart_of(song(form("ABCB" + "C" * 40)), Tags("<a> & \x01b", 'font-family="x"'))
    for name in ("a.svg", "a.png"):
        assert write_chart(chart, tmp_path / name, PAPERS["a4"]) is None
    texts = [each.text for each in ElementTree.parse(tmp_path / "a.svg").iterfind(".//{*}text")]
    assert texts[:2] == ["<a> &  b", 'font-family="x"'] and texts.count("Chorus") == 41
    image = QImage(str(tmp_path / "a.png"))
    assert image.isGrayscale() and image.height() > 2 * image.width() > 3000
    margin = np.array([image.pixelColor(125, y).value() for y in range(image.height())]) < 40
    runs = np.diff(np.flatnonzero(np.diff(margin)))[::2]
    assert (runs > 50).sum() == 41


def test_a_character_that_no_font_has_is_pointed_out(tmp_path):
    chart = chart_of(song(form("AB")), Tags("Sign \U0010fffd"))
    assert "No installed font has \U0010fffd," in write_chart(chart, tmp_path / "a.pdf", PAPERS["a4"])


def test_too_long_an_image_is_refused(tmp_path):
    chart = chart_of(song((Segment(0, 9, "A", note="a\n" * 2000),)), Tags("Long"))
    with pytest.raises(WriteError, match="too long for one image"):
        write_chart(chart, tmp_path / "a.png", PAPERS["a4"])


@pytest.mark.parametrize(
    ("settings", "paper"),
    [
        ({"LANG": "en_US.UTF-8"}, "letter"),
        ({"LANG": "fr_CA.UTF-8"}, "letter"),
        ({"LANG": "en_US.UTF-8", "LC_PAPER": "de_DE.UTF-8"}, "a4"),
        ({"LANG": "en_GB.UTF-8"}, "a4"),
        ({"LANG": "C.UTF-8"}, "a4"),
    ],
)
def test_paper_follows_the_locale(monkeypatch, settings, paper):
    for name in ("LC_ALL", "LC_PAPER", "LANG"):
        monkeypatch.setenv(name, settings.get(name, ""))
    assert default_paper() == paper


@pytest.mark.parametrize(("title", "is_left"), [("סירות נייר (Live)", True), ("Boats נייר (Live)", False)])
def test_a_title_runs_in_the_direction_of_its_first_letter(title, is_left):
    line = TextStyle(20).label(title).layout.lineAt(0)
    assert (line.cursorToX(title.index("ive"))[0] < line.naturalTextWidth() / 2) == is_left


def test_right_to_left_lines_wrap_to_the_right():
    ends = [band.items[0].x + band.items[0].width for band in TextStyle(20).paragraph("נייר " * 31, 0, 300)]
    assert len(ends) > 1 and ends == pytest.approx([ends[0]] * len(ends))


def test_a_huge_text_is_cut():
    huge = "la " * 100_000
    section = Segment(0, 9, huge, name=huge, note=huge, phrases=(Segment(0, 9, "a", name=huge),))
    chart = chart_of(song((section,)), Tags(huge, huge))
    (row,) = chart.pieces[0].rows
    assert {chart.title, chart.artist, row.name, row.note, row.phrases[0].name} == {huge[:4999] + "…"}


def test_any_drawing_is_valid_as_svg():
    text = "a\0b\x01\x0b\x1b\ufffe\uffff<&]]>z"
    drawn = surfaces.svg(lambda painter: painter.drawText(5, 20, text), QSizeF(300, 50), 72, text)
    assert "".join(ElementTree.fromstring(drawn).itertext()).count("<&]]>z") == 2


def test_a_chart_keeps_a_copy_of_somebody_elses_file_but_not_of_its_own(tmp_path):
    (path := tmp_path / "a.pdf").write_bytes(b"a score")
    said = [write_chart(chart_of(song(form("AB")), Tags(title)), path, PAPERS["a4"]) for title in "xy"]
    assert "a.pdf.bak" in said[0] and said[1] is None
    assert [each.read_bytes() for each in tmp_path.glob("*.bak")] == [b"a score"]
