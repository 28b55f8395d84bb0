import random
from itertools import accumulate, combinations, pairwise

from msa_gui.annotations.model import Annotation, Segment
from msa_gui.formats import FORMATS, render


def chapters(**lengths):
    edges = [0, *accumulate(lengths.values())]
    sections = tuple(Segment(a, b, name) for (a, b), name in zip(pairwise(edges), lengths, strict=True))
    annotation = Annotation(sections, edges[-1])
    return render(annotation, "chapters").decode().splitlines(), FORMATS["chapters"].caveat(annotation)


def test_a_short_section_joins_a_neighbour_and_long_ones_keep_their_starts():
    lines, caveat = chapters(Intro=4, Verse=36, Rise=7, Chorus=37, Solo=20, Outro=6)
    assert (lines, caveat) == (["0:00 Verse", "0:47 Chorus", "1:24 Solo"], None)


def test_a_start_moves_only_where_joining_leaves_too_few():
    lines, caveat = chapters(Intro=4, Verse=36, Rise=7, Chorus=37, Outro=6)
    assert lines == ["0:00 Verse", "0:37 Rise", "0:47 Chorus"] and "0:40 is written as 0:37" in caveat


def test_where_it_cannot_be_every_section_stays():
    for lengths in ({"A": 9, "B": 9, "C": 9}, {"A": 2, "B": 90, "C": 2}):
        lines, caveat = chapters(**lengths)
        assert [line[-1] for line in lines] == list("ABC") and "YouTube" in caveat


def test_no_choice_of_starts_gives_more_chapters():
    dice = random.Random(1)
    for _ in range(200):
        lengths = [dice.randint(1, 18) for _ in range(8)]
        *starts, end = accumulate(lengths)

        def are_long(inner, end=end):
            return all(b - a >= 10 for a, b in pairwise([0, *inner, end]))

        most = 1 + max(n for n in range(8) if any(map(are_long, combinations(starts, n))))
        lines, caveat = chapters(**dict(zip("ABCDEFGH", lengths, strict=True)))
        first, *found = (60 * int(line[0]) + int(line[2:4]) for line in lines)
        assert first == 0 and bool(caveat) == (most < 3)
        assert caveat or (len(lines) == most and are_long(found) and set(found) <= set(starts))
