"""How many songs' charts fit one page, and how large their chords are.

python -m tests.benchmarks.chart_pages [--write]
"""

import sys

import numpy as np

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, Segment
from msa_gui.audio.tags import Tags
from msa_gui.chart import output
from msa_gui.chart.chord_rows import CHORD_SIZE
from msa_gui.chart.content import chart_of
from msa_gui.document.opening import open_file
from msa_gui.formats import read_beats
from tests.benchmarks.corpus import SHARED, pieces, publish, table

CORPUS = SHARED / "corpus"


def lab(path):
    rows = (line.split("\t") for line in path.read_text().splitlines())
    return tuple(Segment(float(start), float(end), label) for start, end, label in rows)


def by_people(path):
    sections, chords, keys = (lab(path.parent / kind / path.name) for kind in ("", "chords", "tonics"))
    beats = read_beats(path.with_suffix(".beats"))
    return Annotation(sections, sections[-1].end, beats=beats, chords=ChordTrack(chords, keys))


def row(name, annotations):
    charts = [chart_of(each, Tags("Title", "Artist")) for each in annotations]
    a4, letter = (
        [output.pages_on(each, output.PAPERS[paper]) for each in charts] for paper in ("a4", "letter")
    )
    sizes = np.array([CHORD_SIZE * pages[0].bands[-2][1].scale for pages in a4 if len(pages) == 1])
    fitting = (sum(len(pages) == 1 for pages in each) for each in (a4, letter))
    return name, len(charts), *fitting, f"{np.median(sizes):.1f}", (sizes >= 16).sum()


def main(*options):
    output.start_without_display()
    rows = [
        row(f"{name}, as found", (open_file(each).annotation(chords=True) for each in pieces(CORPUS / name)))
        for name in ("songs", "rendered")
    ]
    rows.append(
        row("Billboard, as people annotated it", map(by_people, sorted(CORPUS.glob("billboard/*.lab"))))
    )
    header = (
        "Sections and chords",
        "Songs",
        "One A4 page",
        "One Letter page",
        "Median points, A4",
        "16 points or more",
    )
    publish("chart.md", "pages", table(header, rows), "--write" in options)


if __name__ == "__main__":
    main(*sys.argv[1:])
