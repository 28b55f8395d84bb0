"""Files of chords and keys."""

import json
from dataclasses import replace

import jams
import mir_eval
import pytest

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, Segment
from msa_gui.errors import AnnotationError, WriteError
from msa_gui.formats import content_of, format_for, read_annotations, read_chords
from msa_gui.library.references import ReferencePlace
from msa_gui.pipeline.export import export


def spans(labels, seconds=2.0):
    return tuple(Segment(n * seconds, (n + 1) * seconds, each) for n, each in enumerate(labels))


def lab(path, labels, seconds=2.0):
    path.write_text("".join(f"{x.start}\t{x.end}\t{x.label}\n" for x in spans(labels, seconds)), "utf-8")
    return path


def labels_of(segments):
    return [each.label for each in segments]


TRACK = ChordTrack(spans(["N", "F#:min7", "Bb:maj/3", "C:sus4(b7)"]), spans(["C:major", "F#:minor"], 4))
ANALYSED = Annotation(spans("AB", 4), 8, parameters={"method": "fused"}, chords=TRACK)


def test_lab_files_are_what_mir_eval_reads(tmp_path):
    for name, wanted in (("chords", TRACK.chords), ("key", TRACK.keys)):
        path = tmp_path / f"song.{name}.lab"
        export(ANALYSED, format_for(path).name, path)
        intervals, labels = mir_eval.io.load_labeled_intervals(str(path))
        assert (intervals.tolist(), labels) == ([[x.start, x.end] for x in wanted], labels_of(wanted))
        track = read_chords(path)[0].chords
        assert track.chords + track.keys == wanted
    assert format_for("off.key.lab", tmp_path / "off.key.mp3").name == "lab"


def test_harte_labels_keep_their_notes(tmp_path):
    labels = ["N", "C", "A/3", "Db:min7/b7", "E:(1,5)", "G:7(#9)", "F:maj(*3,9)/9", "X", "Cb:hdim7", "D:1/1"]
    text = "".join(f"{n}.0e0 {n + 1}.0 {each}\n\n" for n, each in enumerate(labels))  # as Billboard's
    (tmp_path / "full.lab").write_text(text)
    read = labels_of(read_chords(tmp_path / "full.lab")[0].chords.chords)
    for ours, theirs in zip(*map(mir_eval.chord.encode_many, (read, labels)), strict=True):
        assert ours.tolist() == theirs.tolist()


@pytest.mark.parametrize(
    "text",
    [
        "0\t2\tN.C.\n2\t4\tF♯m7\n4\t6\tBb/D\n6\t8\tC7sus4\n",
        "0\t0\tNC\n2\t2\tF#m7\n4\t4\tBb/D\n6\t6\tC7sus4\n",
        "Start;End;Section;Chord\n0;2,0;A;N\n2,0;4;A;F#-7\n4;6;B;Bb/D\n6;8;B;C7sus\n",
        "0:00 N.C.\n0:02 F#m7\n0:04 Bb/D\n0:06 C7sus4\n",
    ],
)
def test_symbols_are_read_from_any_table(tmp_path, text):
    (tmp_path / "song.txt").write_text(text, "utf-8")
    assert read_chords(tmp_path / "song.txt", duration=8)[0].chords == ChordTrack(TRACK.chords)


@pytest.mark.parametrize(
    ("name", "labels", "keys"),
    [
        ("a.lab", ["Silence", "Key\tE:minor", "Key D", "Key\tA:mixolydian"], "N E:minor D:major A:major"),
        ("a.lab", ["C major", "Eb minor"], "C:major Eb:minor"),
        ("a.key.lab", ["C", "F#m"], "C:major F#:minor"),
    ],
)
def test_keys(tmp_path, name, labels, keys):
    path = lab(tmp_path / name, labels, 30)
    assert read_chords(path)[0].chords == ChordTrack(keys=spans(keys.split(), 30))
    assert content_of(path) == "chords"


@pytest.mark.parametrize(
    ("labels", "cause"),
    [
        (["C:maj", "A:min", "C:mja", "G:7"], "line 3: 'C:mja' is not a chord"),
        (["Am", "H7", "Dm"], "line 2: 'H7' is not a chord"),
        (["Am", "Dm", "", "Am"], "line 3: the chord is missing"),
        (["C:major", "A:minor", "Q:major"], "line 3: 'Q:major' is not a key"),
    ],
)
def test_a_bad_label_is_named_with_its_line(tmp_path, labels, cause):
    path = lab(tmp_path / "song.lab", labels)
    assert content_of(path) == "chords"
    with pytest.raises(AnnotationError, match=f"song.lab, {cause}"):
        read_chords(path)


@pytest.mark.parametrize(
    ("labels", "content"),
    [
        ("A B C D", "sections"),
        ("A B A C D E F G " * 5, "sections"),
        ("silence B A B C", "sections"),
        ("A1 A2 B1 A7 Ab Bb A/B", "sections"),
        ("Intro Verse Am Chorus Bridge Coda", "sections"),
        ("a b c e d " * 6, "sections"),
        ("C F G Am", "chords"),
        ("G C D7 " * 10, "chords"),
        ("N", "chords"),
    ],
)
def test_chords_are_told_from_sections(tmp_path, labels, content):
    assert content_of(lab(tmp_path / "song.lab", labels.split())) == content


def test_chords_are_no_reference(tmp_path):
    lab(tmp_path / "song.lab", ["C:maj", "G:maj", "A:min"], 10)
    lab(tmp_path / "song.key.lab", ["C:major"], 30)
    for song in ("song.mp3", "song.key.mp3"):
        found = ReferencePlace().find(tmp_path / song, 30)
        assert not found.references and not found.warning
    assert "seems to hold chords" in read_annotations(tmp_path / "song.lab")[0].warnings[0]
    with pytest.raises(AnnotationError, match="holds chords or keys, not sections"):
        read_annotations(tmp_path / "song.key.lab")


def credits_in(path):
    """Of the chords and keys, in a file that the jams package finds valid."""
    return [
        (x.namespace, x.annotation_metadata.data_source, dict(x.annotation_metadata.annotator).get("name"))
        for x in jams.load(str(path), validate=True).annotations
        if x.namespace in ("chord", "key_mode")
    ]


def test_jams_credits_the_machine_unless_corrected_and_keeps_what_it_had(tmp_path):
    path, machine = tmp_path / "song.jams", "automatic analysis"
    found = [("chord", machine, None), ("key_mode", machine, None)]
    for _ in range(2):
        export(ANALYSED, "jams", path)
    assert credits_in(path) == found and read_chords(path)[0].chords == TRACK
    chords = jams.load(str(path)).search(namespace="chord")[0]
    assert chords.to_interval_values()[1] == labels_of(TRACK.chords)

    export(replace(ANALYSED, chords=None), "jams", path)
    export(replace(ANALYSED, edited=True, annotator="Ben"), "jams", path)  # only the sections are his
    assert credits_in(path) == found

    own = replace(TRACK, chords=spans(["D:min"], 8))
    for _ in range(2):
        export(replace(ANALYSED, chords=own, chords_by="user", annotator="Ada"), "jams", path)
    assert credits_in(path) == [("chord", "edited by hand", "Ada"), *found]
    assert [(x.source, x.chords) for x in read_chords(path)] == [
        ("Ada, chord", own),
        ("the analysis, chord", TRACK),
    ]
    assert [each.annotator for each in read_annotations(path)] == ["Ben", ""]


def test_only_found_chords_give_way_to_another_song(tmp_path):
    other = replace(ANALYSED, duration=60, chords=None)
    export(ANALYSED, "jams", tmp_path / "found.jams")
    export(other, "jams", tmp_path / "found.jams")
    assert credits_in(tmp_path / "found.jams") == []
    export(replace(ANALYSED, keys_by="user"), "jams", tmp_path / "own.jams")
    with pytest.raises(WriteError, match="is for a song of"):
        export(other, "jams", tmp_path / "own.jams")


def test_anothers_jams(tmp_path):
    jam, path = jams.JAMS(file_metadata={"duration": 8}), tmp_path / "song.jams"
    for namespace, labels in (("chord_harte", ["E", "B:7/3"]), ("key_mode", ["E", "D:dorian"])):
        jam.annotations.append(annotation := jams.Annotation(namespace))
        for each in spans(labels, 4):
            annotation.append(time=each.start, duration=4, value=each.label)
    jam.save(str(path))
    wanted = ChordTrack(spans(["E:maj", "B:7/3"], 4), spans(["E:major", "D:minor"], 4))
    assert content_of(path) == "chords" and read_chords(path)[0].chords == wanted
    export(ANALYSED, "jams", path)
    assert content_of(path) == "both" and [each.chords for each in read_chords(path)] == [wanted, TRACK]

    path.write_text(json.dumps(json.loads(jam.dumps())).replace("B:7/3", "B:seven"))
    with pytest.raises(AnnotationError, match="annotation 1, observation 2: 'B:seven' is not a chord"):
        read_chords(path)
