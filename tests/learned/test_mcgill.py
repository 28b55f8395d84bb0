"""Billboard as McGill publishes it, from a song made up for the test."""

import numpy as np
import pytest

from msa_gui.errors import AnnotationError
from resources.training import chord_examples, lead_sheets, mcgill, recordings
from resources.training.lead_sheets import lab_rows

ANNOTATION = """# title: Toy
# artist: The Testers
# metre: 4/4
# tonic: A

0.0\tsilence
2.5e-1\tA, intro, | A:min | E:7 | x2, (guitar)
8.25\tB', verse, | A:min . . C:maj/5 | (2/4) N |, (voice
# metre: 6/8
# tonic: Bb
11.25\t| Bb:maj | F:5 |, voice)
15.25\tsilence
17.0\tend
"""
CHORDS = "0.0\t2.5e-1\tN\n2.5e-1\t4.0\tA:min\n4.0\t11.25\tA:min\n11.25\t15.25\tBb:maj\n15.25\t17.0\tN\n\n"


@pytest.fixture
def published(tmp_path):
    song = tmp_path / "published" / "McGill-Billboard" / "0004"
    song.mkdir(parents=True)
    index = 'id,chart_date,title,artist\n1,1987-07-11,,\n4,1971-08-07,Toy,"Ann,Bob"\n'
    (song.parents[1] / mcgill.INDEX).write_text(index)
    (song / "salami_chords.txt").write_text(ANNOTATION)
    (song / "full.lab").write_text(CHORDS)
    values = ",".join(map(str, [2, *[0] * 11, 0, 0, 0, 0.5, *[0] * 8]))  # an A in the bass, and a C above
    rows = (f"""{"" if n else '"/tmp/a.wav"'},{n * 2048 / 44100},{values}\n""" for n in range(366))
    (song / "bothchroma.csv").write_text("".join(rows))
    return song.parents[1]


def test_sections_bars_tonics_chords_and_chroma_are_read(published, tmp_path):
    mcgill.convert(published, tmp_path)
    folder = tmp_path / "billboard"
    assert (folder / "index.tsv").read_text().splitlines()[1:] == ["0004\tAnn,Bob\tToy\t4/4"]
    assert lab_rows(folder / "0004.lab") == [(0, 8.25, "A"), (8.25, 15.25, "B"), (15.25, 17, "silence")]
    assert [row[2] for row in lab_rows(folder / "names" / "0004.lab")] == ["intro", "verse", "silence"]
    assert [row[0] for row in lab_rows(folder / "phrases" / "0004.lab")] == [0, 8.25, 11.25, 15.25]
    assert lab_rows(folder / "tonics" / "0004.lab") == [(0, 11.25, "A"), (11.25, 17, "Bb")]
    assert lab_rows(folder / "chords" / "0004.lab")[1] == (0.25, 11.25, "A:min")
    times, positions = np.loadtxt(folder / "0004.beats").T
    assert times.tolist() == [*np.arange(0.25, 11, 0.5), 11.25, 12.25, 13.25, 14.25]
    assert positions.tolist() == [1, 2, 3, 4] * 5 + [1, 2] * 3
    with np.load(folder / "0004.npz") as chroma:
        assert chroma["bass"].tolist() == [[0] * 9 + [32, 0, 0]] * 183
        assert chroma["treble"].tolist() == [[8] + [0] * 11] * 183


def test_every_network_gets_examples_from_it(published, tmp_path):
    mcgill.convert(published, tmp_path)
    example = chord_examples.make_example(tmp_path, "own-0004")
    assert example.classes.argmax(axis=1).tolist() == [108, 9 * 9 + 1, 10 * 9, 108]
    assert example.keys.argmax(axis=1)[1:3].tolist() == [2 * 9 + 1, 2 * 10]
    for kind in "tones", "played":
        assert chord_examples.make_example(tmp_path, f"{kind}-0004").chroma.any()
    assert recordings.synthesise(tmp_path, "band-0004")[1].any()


def test_its_own_forms_stand_in_for_the_others(published, tmp_path):
    names = ["intro", "verse", "chorus", "verse", "chorus", "outro"]
    lines = [f"{16 * at}\t{name[0].upper()}, {name}, | A:min | E:7 | x4\n" for at, name in enumerate(names)]
    header = ANNOTATION.partition("\n\n")[0]
    next(published.rglob("salami_chords.txt")).write_text(f"{header}\n{''.join(lines)}96\tend\n")
    mcgill.convert(published, tmp_path)
    assert lead_sheets.song_forms(tmp_path / "forms") == [[(8, name) for name in names]]
    assert recordings.synthesise(tmp_path, "clip-0000")[1].any()


@pytest.mark.parametrize("name", ["full.lab", "bothchroma.csv"])
def test_a_damaged_or_missing_file_names_its_song(published, tmp_path, name):
    next(published.rglob(name)).write_text("not\tnumbers\n")
    with pytest.raises(AnnotationError, match="Cannot read song 0004"):
        mcgill.convert(published, tmp_path)
    next(published.rglob(name)).unlink()
    with pytest.raises(AnnotationError, match=f"no {name} for song 0004"):
        mcgill.convert(published, tmp_path)


def test_a_real_song_comes_out_as_the_corpus_has_it(shared, tmp_path):
    mcgill.convert(shared / "inputs" / "billboard", tmp_path)
    ours, theirs = tmp_path / "billboard", shared / "corpus" / "billboard"
    texts = [path.relative_to(ours) for path in ours.rglob("0003.*") if path.suffix != ".npz"]
    assert len(texts) == 6 and all((ours / x).read_text() == (theirs / x).read_text() for x in texts)
    np.testing.assert_equal(dict(np.load(ours / "0003.npz")), dict(np.load(theirs / "0003.npz")))
