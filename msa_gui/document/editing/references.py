"""Adding, choosing, renaming and removing references, as functions on the user's work."""

from collections.abc import Sequence
from dataclasses import replace

from msa_gui.annotations.text.labels import one_line
from msa_gui.document.work import Reference, Work


def with_added(work: Work, added: Sequence[Reference]) -> Work:
    """The first of `added` becomes the chosen one. One that is there already is not added twice."""

    def identity(reference: Reference) -> tuple[object, ...]:
        return reference.title, reference.segments

    known = [identity(each) for each in work.references]
    references = (*work.references, *(each for each in added if identity(each) not in known))
    chosen = [identity(each) for each in references].index(identity(added[0]))
    return replace(work, references=references, chosen_reference=chosen)


def with_found(work: Work, found: Sequence[Reference]) -> Work:
    """With `found` in place of those that were found before. The imported ones stay."""
    names = {each.title: each.name for each in work.references if each.found}
    for index in reversed(range(len(work.references))):
        work = without(work, index) if work.references[index].found else work
    named = [replace(each, name=names.get(each.title, "")) for each in found]
    return with_added(work, named) if named else work


def with_refreshed(work: Work, found: Sequence[Reference], *, insist: bool) -> Work:
    """A project's references follow their files. Other files come in if it has none, or with `insist`."""
    newer = {each.title: each.segments for each in found}
    if not any(each.found and each.title in newer for each in work.references):
        return with_found(work, found) if found and (insist or not work.references) else work
    references = (
        replace(each, segments=newer.get(each.title, each.segments)) if each.found else each
        for each in work.references
    )
    return replace(work, references=tuple(references))


def without(work: Work, index: int) -> Work:
    references = work.references[:index] + work.references[index + 1 :]
    chosen = 0 if index == work.chosen_reference else work.chosen_reference - (index < work.chosen_reference)
    return replace(work, references=references, chosen_reference=chosen)


def renamed(work: Work, index: int, name: str) -> Work:
    """No name goes back to the annotator's or the file's."""
    old, name = work.references[index], one_line(name).strip()
    new = replace(old, name="" if name == (old.annotator or old.title) else name)
    return replace(work, references=(*work.references[:index], new, *work.references[index + 1 :]))
