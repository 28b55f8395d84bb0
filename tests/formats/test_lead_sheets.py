"""ChordPro and MusicXML, read back by the rules of their specifications and compared through mir_eval."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import mir_eval
import pytest

from msa_gui.annotations.chords.chord import QUALITIES
from msa_gui.annotations.chords.symbols import ChordStyle
from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Hierarchy, Segment
from msa_gui.formats import FORMATS, render
from tests.lead_sheets import CHORUS, VERSE, song_of

SCALE = {"C": 0, "D": 2, "E": 4, "F": 5, "G": 7, "A": 9, "B": 11}
DOMINANT = {1: 0, 2: 2, 3: 4, 4: 5, 5: 7, 6: 9, 7: 10, 9: 2, 11: 5, 13: 9}
# Each kind's degrees, as semitones from those of the dominant chord.
KINDS = {
    "major": {3: 0, 5: 0}, "minor": {3: -1, 5: 0}, "diminished": {3: -1, 5: -1}, "augmented": {3: 0, 5: 1},
    "suspended-second": {2: 0, 5: 0}, "suspended-fourth": {4: 0, 5: 0}, "pedal": {}, "power": {5: 0},
}  # fmt: skip
for kind, base, degrees in (
    ("major-sixth", "major", {6: 0}), ("minor-sixth", "minor", {6: 0}), ("dominant", "major", {7: 0}),
    ("major-seventh", "major", {7: 1}), ("minor-seventh", "minor", {7: 0}), ("major-minor", "minor", {7: 1}),
    ("diminished-seventh", "diminished", {7: -1}), ("half-diminished", "diminished", {7: 0}),
    ("augmented-seventh", "augmented", {7: 0}), ("dominant-ninth", "dominant", {9: 0}),
    ("major-ninth", "major-seventh", {9: 0}), ("minor-ninth", "minor-seventh", {9: 0}),
    *((f"{x}-11th", f"{x}-ninth", {11: 0}) for x in ("dominant", "major", "minor")),
    *((f"{x}-13th", f"{x}-11th", {13: 0}) for x in ("dominant", "major", "minor")),
):  # fmt: skip
    KINDS[kind] = KINDS[base] | degrees


def score_of(annotation):
    return ElementTree.fromstring(render(annotation, "musicxml"))


def texts(element, path):
    return [each.text for each in element.iterfind(f".//{path}")]


def pitch(harmony, name):
    return (SCALE[harmony.findtext(f".//{name}-step")] + int(harmony.findtext(f".//{name}-alter", 0))) % 12


def notes_of(harmony):
    degrees, root = {1: 0} | KINDS[harmony.findtext("kind")], pitch(harmony, "root")
    for value, alter, kind in ([each.text for each in degree] for degree in harmony.iterfind("degree")):
        before = 0 if kind == "add" else degrees.pop(int(value))
        if kind != "subtract":
            degrees[int(value)] = before + int(alter)
    bass = root if harmony.find("bass") is None else pitch(harmony, "bass")
    return root, {(root + DOMINANT[step] + alter) % 12 for step, alter in degrees.items()} | {bass}, bass


@pytest.mark.parametrize("style", [ChordStyle(), ChordStyle(transpose=5, capo=2)])
def test_musicxml_has_the_notes_of_every_kind_of_chord(style):
    labels = [f"Eb:{each}" for each in QUALITIES]
    labels += ["F#:min7/b3", "G:sus4(b7,9)", "A:7(*5,b5)", "B:aug(b7)", "C:maj(*3)", "D:min(7)/5", "Bb:7(#9)"]
    song = song_of("V: " + " | ".join(labels), key="Eb", chord_style=style)
    chords = tuple(replace(each, label=label) for each, label in zip(song.chords.chords, labels, strict=True))
    found = map(notes_of, score_of(replace(song, chords=replace(song.chords, chords=chords))).iter("harmony"))
    for label, notes in zip(labels, found, strict=True):
        root, bitmap, bass = mir_eval.chord.encode(label, reduce_extended_chords=True)
        root += style.transpose - style.capo
        assert notes == (root % 12, {(root + n) % 12 for n in bitmap.nonzero()[0]}, (root + bass) % 12), label


def test_musicxml_writes_every_bar_with_its_signatures_and_marks():
    sections = "V: C | F . . G | G . | C", "C in Eb: Ab | N.C.", "V: C | F . . G | G . | C"
    score = score_of(song_of(*sections, pickup="G", title="Title", artist="Artist"))
    measures = score.findall("part/measure")
    assert [each.get("number") for each in measures] == [str(n) for n in range(11)]
    assert [len(each.findall("note")) for each in measures] == [1, 4, 4, 2, 4, 4, 4, 4, 4, 2, 4]
    assert measures[0].get("implicit") == "yes"
    assert [x.tag for x in measures[2]] == ["harmony", "note", "note", "note", "harmony", "note"]

    def where(path):
        return {n: found for n, each in enumerate(measures) if (found := each.findtext(f".//{path}"))}

    assert where("rehearsal") == {0: "Verse", 5: "Chorus", 7: "Verse"}
    assert where("fifths") == {0: "0", 5: "-3", 7: "0"}
    assert where("beats") == {0: "4", 3: "2", 4: "4", 9: "2", 10: "4"}
    assert where("pitch/alter") == {5: "-1", 6: "-1"} and where("words") == {6: "N.C."}
    assert texts(score, "work-title") + texts(score, "creator") + texts(score, "per-minute") == [
        "Title", "Artist", "120",
    ]  # fmt: skip


def test_six_beats_are_eighths():
    song = song_of("V: C | F G", metre=6)
    score = score_of(song)
    assert texts(score, "time/*") == ["6", "8"] and score.find(".//sound").get("tempo") == "60.0"
    assert sum(map(int, texts(score, "duration"))) == 6 * int(score.findtext(".//divisions"))
    assert b"{time: 6/8}" in render(song, "chordpro")


def test_chordpro_refers_back_only_to_the_very_same_bars():
    changed = VERSE.replace("Em", "E7")
    sections = f"V: {VERSE}", "C: F | G . . Am | F | C | F | G . . Am | F | C", f"V: {VERSE}", f"V: {changed}"
    song = song_of(*sections, title="Title", chord_style=ChordStyle(transpose=3, capo=1))
    heading, verse, chorus, again, different = render(song, "chordpro").decode().split("\n\n")
    assert heading == "{title: Title}\n{key: D}\n{capo: 1}\n{time: 4/4}\n{tempo: 120}"
    assert verse.splitlines() == [
        "{comment: Verse}",
        "{start_of_grid: 0+4x4+2}",
        "| D . . . | Bm . . . | G . . . | A . . . |",
        "| D . . . | F#m . . . | G . A . | D . . . |",
        "{end_of_grid}",
    ]
    assert "|: G . . . | A . . Bm | G . . . | D . . . :| x2" in chorus
    assert again == "{comment: Verse}\n{comment_italic: As 1st time}"
    assert different.strip() == verse.replace("F#m", "F#7")


def test_a_users_text_stays_text():
    text = "a}\n{title: <b>[C]&amp;\x00 \\u0041\\"
    song = song_of(f"V: {VERSE}", title=text, artist=text)
    song = replace(song, segments=(replace(song.segments[0], name=text, note=text),))
    lines = render(song, "chordpro").decode().splitlines()
    assert sum(line.startswith("{title") for line in lines) == 1
    assert all(re.fullmatch(r"\{\w+(: [^{}<>[\]]+)?\}|\|.*|", line) for line in lines)
    assert not any(re.search(r"\\(u|$)", line) for line in lines)
    score = score_of(song)
    assert texts(score, "rehearsal") == texts(score, "work-title") == ["a} {title: <b>[C]&amp;  \\u0041\\"]


def test_music_without_a_beat_and_an_album():
    song = song_of(f"V: {VERSE}", f"C in F: {CHORUS}", "B: N.C.", title="Album")
    assert "| C | Am | F | G | C | Em | F | G |" in render(replace(song, beats=None), "chordpro").decode()
    assert texts(score_of(replace(song, beats=None)), "type") == ["whole"] * 18
    pieces = (Segment(0, 16, "One"), Segment(16, 32, "Two"), Segment(32, 34, "Three"))
    beats = replace(song.beats, piece_starts=(0, 16, 32))
    album = replace(song, beats=beats, hierarchy=Hierarchy({2: song.segments}, 2, pieces=pieces))
    first, second, _ = render(album, "chordpro").decode().split("{new_song}\n")
    assert first.startswith("{title: One}\n{album: Album}\n{key: C}") and "{key: F}" in second
    assert texts(score_of(album), "words") == ["One", "Two", "Three\nFreely", "N.C."]


def test_numbers_are_for_chordpro_alone():
    song = song_of("V: Am | G/B", chord_style=ChordStyle("nashville"))
    assert b"| 6m . . . | 5/7 . . . |" in render(song, "chordpro")
    assert texts(score_of(song), "root-step") == ["A", "G"] and "letters" in FORMATS["musicxml"].caveat(song)
    assert b"{key" not in render(replace(song, chords=ChordTrack(song.chords.chords)), "chordpro")
