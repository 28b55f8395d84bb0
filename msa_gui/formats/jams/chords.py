"""Reading the chords and keys of a JAMS file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Annotation, ChordOrigin, Segments
from msa_gui.formats.jams.parts import CHORDS, EDITED, KEYS, JamsPart
from msa_gui.formats.jams.reading import filled_parts, observations, song_of
from msa_gui.formats.reading.choices import try_reading
from msa_gui.formats.reading.chord_labels import chord_label, key_label
from msa_gui.formats.reading.entries import to_segments
from msa_gui.formats.reading.json_values import label
from msa_gui.formats.reading.source import Source


def chord_parts(source: Source) -> tuple[list[JamsPart], list[JamsPart]]:
    """Those of chords, and those of keys."""
    parts = filled_parts(source)
    chords = [each for each in parts if each.namespace in (CHORDS, "chord_harte")]
    return chords, [each for each in parts if each.namespace == KEYS]


def read(source: Source, duration: float | None) -> list[Annotation]:
    """One for each chord annotation, with its annotator's keys or else the first; or for each of keys."""
    chords, keys = chord_parts(source)
    if not (chords or keys):
        raise source.error("it holds no chord or key annotation")
    song = song_of(source, duration)

    def keys_of(part: JamsPart) -> Annotation:
        track = ChordTrack(keys=_spans(replace(source, item="key"), part, key_label, song.duration))
        end = max(song.duration, track.keys[-1].end)
        return replace(song, duration=end, annotator=part.annotator, chords=track, keys_by=_origin(part))

    def chords_of(part: JamsPart) -> Annotation:
        spans = _spans(replace(source, item="chord"), part, chord_label, song.duration)
        own = max(keys, key=partial(_kinship, part), default=None)
        base = try_reading("", partial(keys_of, own)) if own else song
        base = replace(song, warnings=(f"The key was left out. {base.flaw}",)) if base.flaw else base
        return replace(
            base, duration=max(base.duration, spans[-1].end), annotator=part.annotator,
            chords=replace(base.chords or ChordTrack(), chords=spans), chords_by=_origin(part),
        )  # fmt: skip

    return [
        try_reading(_name(each), partial(chords_of if chords else keys_of, each)) for each in chords or keys
    ]


def _kinship(chords: JamsPart, keys: JamsPart) -> tuple[bool, bool]:
    """Whether they have one named annotator, and whether both or neither are from this app."""
    return chords.annotator == keys.annotator != "", bool(chords.sandbox) == bool(keys.sandbox)


def _origin(part: JamsPart) -> ChordOrigin:
    return "user" if part.edited else "analysis" if part.is_automatic else "file"


def _name(part: JamsPart) -> str:
    who = part.annotator or {"user": EDITED, "analysis": "the analysis", "file": ""}[_origin(part)]
    return ", ".join(filter(None, (who, part.namespace)))


def _spans(source: Source, part: JamsPart, read_label: Callable[[str], str], duration: float) -> Segments:
    entries = []
    for entry, value in observations(source, part):
        try:
            entries.append(replace(entry, label=read_label(label(source, value, entry.location).strip())))
        except ValueError as error:
            raise source.error(str(error), entry.location) from None
    return to_segments(source, entries, duration or None, from_lengths=True)
