import numpy as np
import pytest

from msa_gui.annotations.model import Hierarchy, Segment
from msa_gui.features.spectra import FRAME_RATE, Spectra
from msa_gui.structure.names import with_names


def level(form, length=16):
    return tuple(Segment(length * at, length * (at + 1), label) for at, label in enumerate(form))


def named(levels, loud, suggested=0):
    """Each level's names, where the types in `loud` are 4 dB up."""
    form = levels[suggested]
    frames = np.arange(round(form[-1].end * FRAME_RATE)) / FRAME_RATE
    gain = 4.0 * np.array([each.label in loud for each in form])[(frames // form[0].duration).astype(int)]
    spectra = Spectra(np.repeat(gain[:, None], 128, axis=1), None, None, gain - 20)
    hierarchy = with_names(Hierarchy(dict(enumerate(levels)), suggested), spectra)
    return [{each.label: each.suggestion for each in level} for level in hierarchy.levels.values()]


@pytest.mark.parametrize(
    ("form", "loud", "names"),
    [
        ("IVPCVPCBCCO", "C", "Intro Verse Pre-chorus Chorus Bridge Outro"),
        ("VVCVVCC", "C", "Verse Chorus"),
        ("CVCVCBC", "C", "Chorus Verse Bridge"),
        ("IVVCIVVCC", "C", "Intro Verse Chorus"),
        ("IVCVCSCO", "CS", "Intro Verse Chorus Bridge Outro"),
    ],
)
def test_common_song_forms_get_their_names(form, loud, names):
    assert list(named([level(form)], loud)[0].values()) == names.split()


def test_of_two_returning_types_the_louder_is_the_chorus():
    assert named([level("ABABAB")], "A")[0] == {"A": "Chorus", "B": "Verse"}
    assert named([level("ABABAB")], "B")[0] == {"A": "Verse", "B": "Chorus"}


@pytest.mark.parametrize("form", ["ABCDE", "AABB", "AAAA"])
def test_where_nothing_returns_there_are_only_letters(form):
    assert set(named([level(form)], "B")[0].values()) == {""}


def test_a_recording_longer_than_a_song_has_only_letters():
    assert set(named([level("VCVCVC", 300)], "C")[0].values()) == {""}


def test_parts_of_a_chorus_keep_distinct_names_and_a_mixture_gets_none():
    _, coarse, fine = named([level("VCVC"), level("AAAA"), level("VVCDVVCD", 8)], "C")
    assert coarse == {"A": ""}
    assert fine == {"V": "Verse", "C": "Chorus", "D": "Chorus D"}


def test_no_two_types_share_a_name_in_random_forms():
    rng = np.random.default_rng(0)
    for _ in range(200):
        form = rng.choice(list("ABCDEF"), rng.integers(1, 14))
        for names in named([level(form), level(rng.choice(list("ABCDEFGH"), 2 * len(form)), 8)], "C"):
            given = [name for name in names.values() if name]
            assert len(given) == len(set(given))
