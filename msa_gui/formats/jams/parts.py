"""The annotations within a JAMS document, and which of them this app wrote together."""

from dataclasses import dataclass
from typing import Any

from msa_gui.annotations.text.labels import one_line
from msa_gui.formats.reading.json_values import lookup

# JAMS allows custom keys only in a sandbox, which other tools share.
SANDBOX_KEY = "msa_gui"
SECTIONS, LEVELS = "segment_open", "multi_segment"  # the namespaces that we write
CHORDS, KEYS = "chord", "key_mode"
EDITED, AUTOMATIC = "edited by hand", "automatic analysis"

JsonObject = dict[str, Any]


@dataclass(frozen=True, eq=False)
class JamsPart:
    """One of a document's annotations, numbered from 1. Its `fields` have not been validated."""

    number: int
    fields: Any

    @property
    def namespace(self) -> str:
        return str(lookup(self.fields, str, "namespace"))

    @property
    def sandbox(self) -> JsonObject:
        """Empty unless this app wrote it."""
        return dict(lookup(self.fields, dict, "sandbox", SANDBOX_KEY))

    @property
    def annotator(self) -> str:
        who = lookup(self.fields, dict, "annotation_metadata").get("annotator")
        name = who.get("name") if isinstance(who, dict) else who
        return one_line(str(name)) if isinstance(name, str | int) else ""

    @property
    def is_automatic(self) -> bool:
        """Whether it says that it is this app's analysis."""
        return (
            bool(self.sandbox) and lookup(self.fields, str, "annotation_metadata", "data_source") == AUTOMATIC
        )

    @property
    def is_harmony(self) -> bool:
        return self.namespace in (CHORDS, KEYS)

    @property
    def edited(self) -> bool:
        return bool(lookup(self.sandbox, bool, "edited"))


def parts_of(document: JsonObject) -> list[JamsPart]:
    return [JamsPart(number, fields) for number, fields in enumerate(document["annotations"], 1)]


def exports_in(parts: list[JamsPart]) -> list[list[JamsPart]]:
    """What each export wrote: its sections, then any of its phrases, hierarchy and beats.

    Chords and keys stand alone, since the next export may leave them out.
    """
    exports: list[list[JamsPart]] = []
    for part in (each for each in parts if not each.is_harmony):
        if part.sandbox and part.namespace == SECTIONS:
            exports.append([part])
        elif part.sandbox and exports and part.annotator in ("", exports[-1][0].annotator):
            exports[-1].append(part)
    return exports


def parameters_of(document: JsonObject, export: list[JamsPart]) -> JsonObject:
    """The document's, unless the export was added to an existing file and so has its own."""
    shared = lookup(document, dict, "sandbox", SANDBOX_KEY)
    return dict(lookup(shared | export[0].sandbox, dict, "parameters"))
