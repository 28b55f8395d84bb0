"""The default method: a network finds sections, types and names, and they nest into a hierarchy."""

from msa_gui.structure.fused.method import boundary_odds, fused_affinity, fused_hierarchy, fused_similarities
from msa_gui.structure.fused.names import named_as, with_form

__all__ = [
    "boundary_odds",
    "fused_affinity",
    "fused_hierarchy",
    "fused_similarities",
    "named_as",
    "with_form",
]
