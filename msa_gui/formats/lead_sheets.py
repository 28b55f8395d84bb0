"""The registry's entries for lead sheets. Their writers are imported late, since few runs need them."""

from msa_gui.annotations.model import Annotation


def write_chordpro(annotation: Annotation) -> bytes:
    from msa_gui.formats import chordpro

    return chordpro.write(annotation)


def write_musicxml(annotation: Annotation) -> bytes:
    from msa_gui.formats import musicxml

    return musicxml.write(annotation)


def musicxml_caveat(annotation: Annotation) -> str | None:
    return "MusicXML has its chords in letters." if annotation.chord_style.notation != "letters" else None
