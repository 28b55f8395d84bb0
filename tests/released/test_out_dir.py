"""`--out-dir` goes on from the state files that a release left, and each song keeps its result's name."""

import shutil
from pathlib import Path

import pytest

from tests.released.record import HERE, NAMESAKES, place_digest, run, write_song

# The namesakes last 2, 3 and 4 s, so the end of a result tells whose it is.
ENDS = {"clip.lab": 2, "clip.wav.lab": 3, "clip.wav-2.lab": 4}


@pytest.fixture
def results(release, private_folders):
    """The release's state/results.txt, as if it had run in this test's folder."""
    shutil.copytree(HERE / release / "labels", "labels")
    results = shutil.copytree(HERE / release / "state", private_folders / "state") / "results.txt"
    for song in NAMESAKES:
        results.write_text(results.read_text().replace(song, place_digest(song)))
    return results


def ends_after(songs):
    assert run(f"msa analyze {songs} --out-dir labels")[0] == 0
    return {path.name: float(path.read_text().split()[1]) for path in Path("labels").iterdir()}


def test_songs_keep_their_names_in_any_order(results):
    assert ends_after("three") == ENDS
    assert ends_after("three two one") == ENDS


def test_a_moved_song_is_known_by_its_content(results):
    Path("two").rename("moved")
    assert ends_after("moved") == ENDS


def test_a_changed_song_is_known_by_its_path(results):
    write_song("two/clip.wav", 5)
    assert ends_after("two") == ENDS | {"clip.wav.lab": 5}


def test_a_new_namesake_takes_no_other_songs_result(results):
    write_song("four/clip.wav", 5)
    assert ends_after("four") == ENDS | {"clip.wav-3.lab": 5}


def test_a_result_with_corrections_is_copied_before_it_is_replaced(results):
    digest = results.read_text().split()[0]
    with results.open("a") as file:
        file.write(f"{digest} corrected\n")  # as Export all marks it, since a532f75
    write_song("one/clip.wav", 5)
    assert ends_after("one") == ENDS | {"clip.lab": 5, "clip.lab.bak": 2}
