"""The default method: a network finds sections, types and names, and they nest into a hierarchy."""

from msa_gui.structure.fused.method import fused_affinity, fused_hierarchy

__all__ = ["fused_affinity", "fused_hierarchy"]
