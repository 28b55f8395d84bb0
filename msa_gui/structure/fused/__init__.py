"""The default method: sections on bar lines, repeats matched, in a nested hierarchy."""

from msa_gui.structure.fused.method import fused_hierarchy

__all__ = ["fused_hierarchy"]
