import unicodedata

import pytest

import msa_gui
from msa_gui.annotations.model import Annotation, Segment
from msa_gui.files.ledger import record_export
from msa_gui.formats import render
from msa_gui.library.references import ReferencePlace

FORM = "0\t40\tverse\n40\t100\tchorus\n"
BESIDE = ReferencePlace()


def found(folder, files, song="song.mp3", place=BESIDE):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True, parents=True)
        (folder / name).write_text(text)
    return place.find(folder / song, 100)


@pytest.mark.parametrize(
    ("names", "chosen"),
    [
        (["song.txt", "song.lab", "song 2.lab", "other.lab"], "song.lab"),
        (["song.lab", "song.mp3.txt", "song.wav.lab"], "song.mp3.txt"),
        (["SONG.LAB"], "SONG.LAB"),
        (["song.CHORUS.TXT"], "song.CHORUS.TXT"),
        (["song.beats", "song.lrc", "song.srt", "song.msa", "song.lab.bak"], ""),
    ],
)
def test_the_file_with_the_songs_name_is_found(tmp_path, names, chosen):
    assert found(tmp_path, dict.fromkeys(names, FORM)).title == chosen


def test_an_accent_may_be_stored_either_way(tmp_path):
    assert found(tmp_path, {unicodedata.normalize("NFD", "é.lab"): FORM}, "é.mp3").segments


@pytest.mark.parametrize(
    "text",
    [
        "".join(f"{n / 2}\t{n % 4 + 1}\n" for n in range(200)),
        "".join(f"{2 * n} {2 * n + 2} C:maj\n" for n in range(50)),
        "Get up, get coffee\n2 times\n",
        "Recorded at home.\n",
        pytest.param(FORM + "#" * (1 << 20), id="huge"),
    ],
)
def test_beats_chords_and_prose_are_no_reference_and_no_error(tmp_path, text):
    reference = found(tmp_path, {"song.txt": text})
    assert not reference.segments and not reference.warning
    assert found(tmp_path, {"song.csv": FORM}).title == "song.csv"


def test_our_own_export_counts_only_once_edited_or_in_a_chosen_folder(tmp_path):
    record_export(FORM.encode())
    assert "own export" in found(tmp_path, {"song.lab": FORM}).remark
    assert found(tmp_path, {}, place=ReferencePlace(tmp_path)).segments
    assert found(tmp_path, {"song.lab": FORM.replace("40", "41")}).segments[1].start == 41


def test_our_jams_is_known_from_any_machine(tmp_path):
    ours = Annotation((Segment(0, 50, "A"), Segment(50, 100, "B")), 100, parameters={"method": "fused"})
    assert found(tmp_path, {"song.jams": render(ours, "jams").decode(), "song.lab": FORM}).title == "song.lab"


def test_a_chosen_folder_is_the_only_source_and_may_mirror_subfolders(tmp_path):
    place = ReferencePlace(tmp_path / "truth", tmp_path / "songs")
    files = {"songs/a/1.lab": FORM, "truth/1.txt": FORM, "truth/b/1.csv": FORM, "songs/2.lab": FORM}
    titles = [found(tmp_path, files, f"songs/{name}.mp3", place).title for name in ("a/1", "b/1", "2")]
    assert titles == ["1.txt", "1.csv", ""]


def test_trouble_is_named(tmp_path):
    assert "song.lab" in found(tmp_path, {"song.lab": "0\t5\tA\n5\tsoon\tB\n9\t12\tC\n"}).warning
    assert "gone" in found(tmp_path, {}, place=ReferencePlace(tmp_path / "gone")).warning
    long = found(tmp_path, {"song.lab": "0\t40\tA\n40\t300\tB\n"})
    assert "runs to 5:00" in long.warning and long.segments[-1].end == 300


def test_an_export_from_python_is_known_as_our_own(short_path, tmp_path):
    msa_gui.analyze(short_path).export(tmp_path / "song.lab")
    assert "own export" in found(tmp_path, {}).remark
