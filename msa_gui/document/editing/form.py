"""Choosing the kind of form, which renames the suggestions and leaves every boundary and letter."""

from dataclasses import replace

from msa_gui.document.document import Document
from msa_gui.document.lane import LEVEL
from msa_gui.structure.fused import named_as


def choose_form(document: Document, form: str | None) -> None:
    """One step of undo. None leaves it to the analysis. Names that the user gave or accepted stay."""
    work, hierarchy = document.work, document.lanes.hierarchy
    if own := work.annotation:
        shown = document.lanes.segments(LEVEL)
        is_copy = any(each.suggestion for each in own) or not any(each.suggestion for each in shown)
        if hierarchy and hierarchy.readings and is_copy and not work.blind:
            work = replace(work, annotation=named_as(own, hierarchy, form))
        else:
            document.hint("Your own sections stay. “Use as mine” replaces them with this analysis.")
    document.commit("Change form", work, form=form)
