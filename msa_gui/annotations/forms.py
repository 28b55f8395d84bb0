"""The kinds of form. The kind decides which names a piece's sections can have."""

from typing import NamedTuple

VERSE_CHORUS, AABA, STROPHIC, NO_SONG = "verse-chorus", "aaba", "strophic", "instrumental"


class FormKind(NamedTuple):
    """How to present a kind of form."""

    title: str
    help: str

    @property
    def in_sentence(self) -> str:
        return self.title if self.title.isupper() else self.title.lower()


FORMS = {
    VERSE_CHORUS: FormKind("Verse and chorus", "Verses with new words, and a chorus that returns"),
    AABA: FormKind("AABA", "Verses and a bridge, with no chorus"),
    STROPHIC: FormKind("Strophic or blues", "One verse after another, with no chorus or bridge"),
    NO_SONG: FormKind("Instrumental", "Not a song: letters alone"),
}
