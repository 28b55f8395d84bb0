"""Exporting and importing chords in the window."""

import shutil

import jams
import mir_eval

from tests.ui.driver import button, export_as, file


def labels_in(path):
    return mir_eval.io.load_labeled_intervals(str(path))[1]


def chords_in(path):
    return jams.load(str(path), validate=True).search(namespace="^chord$")


def test_chords_are_found_for_an_export_and_go_into_jams_once_shown(empty_app, short_path, tmp_path):
    app = empty_app.open(short_path)
    app.document.chords.show(False)
    app.act("export", export_as("chords"), file(tmp_path / "out"))
    app.act("export", export_as("jams"), file(tmp_path / "hidden.jams"))
    app.document.chords.show(True)
    app.act("export", export_as("jams"), file(tmp_path / "shown.jams"))
    [shown] = chords_in(tmp_path / "shown.jams")
    assert shown.to_interval_values()[1] == labels_in(tmp_path / "out.chords.lab")
    assert len(shown.data) > 3 and not chords_in(tmp_path / "hidden.jams")


def test_a_dropped_file_is_chords_or_sections_by_its_content(empty_app, short_path, tmp_path):
    app, path = empty_app.open(short_path), tmp_path / "song.lab"

    def drop(*labels):
        path.write_text("".join(f"{8 * n}\t{8 * n + 8}\t{each}\n" for n, each in enumerate(labels)))
        app.drop(path)
        return [each.label for each in app.document.work.chords], len(app.document.work.references)

    assert drop("Am", "F", "C", "Hm") == ([], 0) and "song.lab, line 4: 'Hm'" in app.banner("import")
    assert drop("Am", "F", "C", "G7") == (["A:min", "F:maj", "C:maj", "G:7"], 0)
    app.act("undo")
    assert drop(*"ABCD") == ([], 1)
    app.act("import chords", file(path))
    assert app.document.work.chords[3].label == "D:maj" and "may be those of sections" in app.banner("import")


def test_export_all_writes_each_songs_chords_with_its_corrections(empty_app, short_path, tmp_path):
    app, songs, out = empty_app, tmp_path / "songs", tmp_path / "out"
    for folder in (songs, out):
        folder.mkdir()
    shutil.copy(short_path, songs / "one.wav")
    (tmp_path / "own.lab").write_text("0\t32\tF#:hdim7\n")
    app.open(songs)
    app.until(lambda: app.document.song)
    app.act("import chords", file(tmp_path / "own.lab"))
    app.document.chords.show(False)
    app.act("export all", export_as("chords"), file(out))
    assert labels_in(out / "one.chords.lab") == ["F#:hdim7"] and "name was taken" not in app.banner("write")
    app.act("export all", export_as("jams"), file(out), button("Keep"))
    assert chords_in(out / "one.jams")[0].annotation_metadata.data_source == "edited by hand"
