import csv
from itertools import combinations

import numpy as np

from resources.training import chord_examples, lead_sheets, recordings, rendering
from resources.training.split import split

RATE = 22050


def test_the_split_keeps_artists_duets_and_covers_together(tmp_path):
    rows = [(f"{n}{song}", f"Artist {n}", f"Song {n} {song}") for n in range(200) for song in "ab"]
    rows += [(f"{n}c", f"The Artist {n} & Guest {n}", f"Duet {n}") for n in range(200)]
    rows += [(f"{n}d", f"Tribute {n}", f"Song {n} A") for n in range(200)]
    (tmp_path / "index.tsv").write_text(
        "".join("\t".join(row) + "\n" for row in [("id", "artist", "title"), *rows])
    )
    parts = split(tmp_path)
    assert sorted(song for ids in parts.values() for song in ids) == sorted(row[0] for row in rows)
    for ids in parts.values():
        assert len(ids) == 4 * len({song[:-1] for song in ids}) > 80


def test_nothing_is_learnt_from_the_artists_that_are_held_out(shared):
    billboard = shared / "corpus" / "billboard"
    with (billboard / "index.tsv").open(encoding="utf-8") as file:
        artists = {
            row["id"]: row["artist"] for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        }
    parts = split(billboard)
    for some, others in combinations(parts.values(), 2):
        assert not {artists[song] for song in some} & {artists[song] for song in others}
    trained_on = {
        name.split("-")[1]
        for name in recordings.recording_names(shared / "corpus")
        if name.startswith(("plain", "band"))
    }
    assert trained_on == set(parts["training"])
    examples = [name.split("-") for name in chord_examples.example_names(shared / "corpus")]
    assert {song for kind, song in examples if kind in ("own", "tones", "played")} == trained_on


def drums(seed):
    rng = np.random.default_rng(seed)
    sheet = lead_sheets.new_sheet(lead_sheets.clip_form(rng), rng)
    return sheet, rendering.with_band(sheet, rng, drums_alone=True)


def test_the_band_is_seeded_and_plays_on_its_labelled_beats():
    np.testing.assert_array_equal(drums(0)[1], drums(0)[1])
    rises = []
    for seed in range(6):
        sheet, sound = drums(seed)
        firsts = np.round(sheet.times[1:-1] * RATE).astype(int)[:, None]
        before, after = (np.mean(sound[firsts + offset + np.arange(900)] ** 2) for offset in (-1200, 0))
        rises.append(after / before)
    assert min(rises) > 1 and np.median(rises) > 3
