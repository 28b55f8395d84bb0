"""Chords as labels and as symbols, against mir_eval."""

import random

import mir_eval
import numpy as np
import pytest

from msa_gui.annotations.chords.chord import QUALITIES, Chord, chord_from
from msa_gui.annotations.chords.notes import Key, note_name, pitch_class
from msa_gui.annotations.chords.symbols import NOTATIONS, ChordStyle
from msa_gui.annotations.chords.typed import read_chord, read_key

CHANGED = (
    "maj(9)",
    "min(11)",
    "7(#9)",
    "7(b9,b13)",
    "sus4(b7)",
    "sus4(b7,9)",
    "maj6(9)",
    "maj(*3)",
    "aug(b7)",
)


def notes(label):
    """The root, the pitch classes and the bass, as mir_eval reads them."""
    root, present, bass = mir_eval.chord.encode(label, reduce_extended_chords=True)
    return root, {(root + each) % 12 for each in np.flatnonzero(present).tolist()}, (root + bass) % 12


@pytest.mark.parametrize("quality", [*QUALITIES, *CHANGED, "(b3,b7)", "min/b3", "maj/2"])
def test_a_label_has_the_notes_that_mir_eval_gives_it(quality):
    for root in ("C", "F#", "Bb", "Cb"):
        chord = chord_from(f"{root}:{quality}")
        assert notes(chord.label) == notes(f"{root}:{quality}")
        assert notes(chord.label) == (
            pitch_class(chord.root),
            chord.pitch_classes,
            pitch_class(chord.root + chord.bass),
        )


@pytest.mark.parametrize(
    "pair",
    [
        "C=C:maj",
        "F#m7=F#:min7",
        "Bb/D=Bb:maj/3",
        "am=A:min",
        "bb=Bb:maj",
        "b=B:maj",
        "Am/C=A:min/b3",
        "C/D=C:maj/2",
        "D/Gb=D:maj/3",
        "E♭Δ=Eb:maj7",
        "CM7=C:maj7",
        "Cmaj=C:maj",
        "C-7=C:min7",
        "Cmin=C:min",
        "CmM7=C:minmaj7",
        "Bø=B:hdim7",
        "Bm7b5=B:hdim7",
        "Bm7-5=B:hdim7",
        "C°7=C:dim7",
        "C+=C:aug",
        "C7#9=C:7(#9)",
        "Gsus=G:sus4",
        "G7sus4=G:sus4(b7)",
        "Dsus2=D:sus2",
        "Cadd9=C:maj(9)",
        "Cmadd9=C:min(9)",
        "C6/9=C:maj6(9)",
        "E5=E:5",
        "G13=G:13",
        "C7b9/E=C:7(b9)/3",
        "n.c.=N",
        "A:min7/5=A:min7/5",
        "Adim=A:dim",
        "Caug7=C:aug(b7)",
    ],
)
def test_chords_are_read_as_musicians_write_them(pair):
    typed, label = pair.split("=")
    assert read_chord(typed) == label


@pytest.mark.parametrize(
    "typed", ["", "H7", "Cx", "C/", "C/Em", "C8", "Chorus", "C:foo", "7", "Cadd", "C(1,x)"]
)
def test_other_text_is_refused_with_examples(typed):
    with pytest.raises(ValueError, match="F#m7"):
        read_chord(typed)


@pytest.mark.parametrize(
    ("style", "shown"),
    [
        (ChordStyle(), "B♭ Gm7 F7/A A♭ Adim E♭maj7"),
        (ChordStyle(transpose=1), "B G♯m7 F♯7/A♯ A A♯dim Emaj7"),
        (ChordStyle(capo=3), "G Em7 D7/F♯ F F♯dim Cmaj7"),
        (ChordStyle("roman", 2, 1), "I vi7 V7/7 ♭VII vii° IVmaj7"),
        (ChordStyle("nashville"), "1 6m7 5(7)/7 ♭7 7dim 4maj7"),
    ],
)
def test_symbols_follow_the_key_the_transposition_and_the_capo(style, shown):
    labels = ["Bb:maj", "G:min7", "F:7/3", "Ab:maj", "A:dim", "Eb:maj7"]
    assert " ".join(str(style.symbol(each, "Bb:major")) for each in labels) == shown


def test_whatever_is_shown_can_be_typed_back():
    chance = random.Random(0)
    for _ in range(2000):
        style = ChordStyle(chance.choice(list(NOTATIONS)), chance.randint(-12, 12), chance.randrange(8))
        key = Key.on(chance.randrange(12), minor=chance.random() < 0.5)
        quality, bass = (
            chance.choice([*QUALITIES, *CHANGED, "(b3,b7)"]),
            chance.choice(["", "", "/5", "/b7", "/3"]),
        )
        label = f"{note_name(key.spell(chance.randrange(12)))}:{quality}{bass}"
        shown = str(style.symbol(label, key.label))
        assert notes(read_chord(shown, key.label, style)) == notes(label), (label, shown)


def test_keys():
    assert [read_key(each) for each in ("f#m", "Bb", "E minor", "C:major")] == [
        "F#:minor",
        "Bb:major",
        "E:minor",
        "C:major",
    ]
    assert ChordStyle(capo=3).key_text("Bb:major") == "B♭ major (capo 3, G shapes)"
    assert all(abs(Key.on(each, minor=minor).signature) <= 6 for each in range(12) for minor in (False, True))
    assert Chord(Key.from_label("E:major").spell(8), "min").label == "G#:min"


def test_an_altered_degree_stands_for_the_plain_one():
    assert str(ChordStyle().symbol(read_chord("C7b5"), "N")) == "C7(♭5)"
    assert read_chord("C7(♭5)") == read_chord("C7b5") == "C:7(*5,b5)"
