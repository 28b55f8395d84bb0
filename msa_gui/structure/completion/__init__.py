"""Proposing the rest of an annotation from its beginning. docs/finishing.md has the method."""

from msa_gui.structure.completion.proposal import propose_rest

__all__ = ["propose_rest"]
