"""Saving into a JAMS file that exists, so that its other annotations stay as they are."""

import re
import unicodedata
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.times import clock_text
from msa_gui.annotations.words import plural
from msa_gui.errors import AnnotationError, WriteError, cause_of
from msa_gui.formats.jams.parts import (
    SANDBOX_KEY,
    SECTIONS,
    JamsPart,
    JsonObject,
    exports_in,
    parameters_of,
    parts_of,
)
from msa_gui.formats.jams.reading import recognises, stated_duration
from msa_gui.formats.jams.writing import document_of, encoded, write
from msa_gui.formats.reading.json_values import lookup
from msa_gui.formats.reading.source import open_source

_SAME_SONG_SECONDS = 2.0  # decoders and rips of one recording differ by less
_UNANNOTATED_SHARE = 0.05  # of a song, after the last section of a file that does not state its duration
_HEAD_BYTES = 4096


class Merged(NamedTuple):
    """The new content of a JAMS file."""

    content: bytes
    remark: str = ""  # for the user
    only_adds: bool = False  # every annotation that the file had is still there
    holds_others: bool = False  # some are from another program
    is_shared: bool = False  # some of the old annotations are kept


class _Author(NamedTuple):
    """Whose an export is. A newer one replaces it. Without a name, only its kind tells."""

    name: str
    edited: bool
    is_analysis: bool

    @property
    def is_person(self) -> bool:
        return not self.is_analysis and (self.edited or bool(self.name))


def _author(document: JsonObject, export: list[JamsPart]) -> _Author:
    first = export[0]
    name = " ".join(unicodedata.normalize("NFC", first.annotator).casefold().split())
    is_analysis = first.is_automatic if first.is_harmony else bool(parameters_of(document, export))
    return _Author(name, first.edited and not name, is_analysis and not first.edited)


def _groups(parts: list[JamsPart]) -> list[list[JamsPart]]:
    """Ours, as they are replaced: the sections with all that came with them, the chords, and the keys."""
    return [*exports_in(parts), *([each] for each in parts if each.sandbox and each.is_harmony)]


def merged(annotation: Annotation, path: Path) -> Merged:
    """Raises WriteError where the file is damaged or another song's."""
    if (old := _existing(path)) is None:
        return Merged(write(annotation))
    new, parts = document_of(annotation, is_shared=True), parts_of(old)
    groups, old_groups = _groups(parts_of(new)), _groups(parts)
    authors = {each[0].namespace: _author(new, each) for each in groups}
    replaced = [
        x for each in old_groups if _author(old, each) == authors.get(each[0].namespace) for x in each
    ]
    kept = [part for part in parts if part not in replaced]
    if mismatch := _other_duration(old, annotation):
        is_needed = any(not (x.is_harmony and x.is_automatic and not x.annotator) for x in kept)
        if is_needed or any(each.is_person for each in authors.values()) or not replaced:
            raise WriteError(f"Cannot save into {path}: it is for {mismatch}. Choose another name.")
        return Merged(write(annotation), f"{path.name} was this app's export for {mismatch}. It is replaced.")
    if not kept:
        new = document_of(annotation, is_shared=False)
        return Merged(encoded(_document(old, new, new["annotations"], is_ours=bool(replaced))))
    known = [lookup(part.fields, list, "data") for part in kept]
    before: defaultdict[int, list[JsonObject]] = defaultdict(list)  # by the number of an old part
    for group in groups:
        kind = group[0].namespace
        if kind == SECTIONS:
            group[0].fields["sandbox"][SANDBOX_KEY]["parameters"] = dict(annotation.parameters)
        alike = [each[0] for each in old_groups if each[0].namespace == kind]
        places = [each for each in alike if each in replaced]
        if is_person := authors[kind].is_person:
            # The first annotation is the one read by default, so a person's goes before our nameless ones.
            places += [each for each in alike if not each.annotator]
        # Several annotators would each bring the same analysis and beats.
        added = [
            x for x in group if not is_person or x.edited or x.annotator or x.fields["data"] not in known
        ]
        before[places[0].number if places else 0] += [each.fields for each in added]
    fields = [x for part in parts for x in (*before[part.number], *[part.fields] * (part in kept))]
    remark = f"{path.name} keeps the {plural(len(kept), 'other annotation')} that it had."
    content = encoded(_document(old, new, fields + before[0], is_ours=False))
    return Merged(content, remark, not replaced, any(not part.sandbox for part in kept), True)


def _existing(path: Path) -> JsonObject | None:
    """None for an empty file, and for one that is JAMS neither by its ending nor by its start."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES).replace(b"\0", b"")
    except OSError as error:
        raise WriteError(f"Cannot save into {path}: {cause_of(error)}.") from error
    is_meant = path.suffix.lower() == ".jams" or re.search(rb'"(annotations|file_metadata)"\s*:', head)
    if not (is_meant and path.stat().st_size):
        return None
    try:
        source = open_source(path)
        if not recognises(source):
            raise source.error("it is not JAMS")
    except AnnotationError as error:
        raise WriteError(f"{error} It is left as it was, so choose another name.") from error
    return dict(source.json)


def _other_duration(old: JsonObject, annotation: Annotation) -> str:
    """Words for the file's song, if it is too long or too short to be this one."""
    stated, duration = stated_duration(old), annotation.duration
    is_exact = annotation.sample_rate or annotation.parameters or annotation.edited
    tolerance = max(_SAME_SONG_SECONDS, 0 if is_exact else _UNANNOTATED_SHARE * duration)
    if stated is None or abs(stated - duration) <= tolerance:
        return ""
    return f"a song of {clock_text(stated)}, and this one lasts {clock_text(duration)}"


def _document(
    old: JsonObject, new: JsonObject, annotations: list[JsonObject], *, is_ours: bool
) -> JsonObject:
    """The old metadata, with its blanks filled in. Where all the annotations were ours, the new prevails."""
    metadata, sandbox = (dict(lookup(old, dict, key)) for key in ("file_metadata", "sandbox"))
    metadata |= {
        key: value for key, value in new["file_metadata"].items() if is_ours or not metadata.get(key)
    }
    if is_ours or SANDBOX_KEY not in sandbox:
        sandbox |= new["sandbox"]
    return old | {"file_metadata": metadata, "annotations": annotations, "sandbox": sandbox}
