"""Each method as a chain of steps, for the view that shows them one at a time."""

from msa_gui.document.steps.cuts import cut_steps
from msa_gui.document.steps.fused import FUSED_STEPS
from msa_gui.document.steps.laplacian import LAPLACIAN_STEPS
from msa_gui.document.steps.step import Step, sections_step
from msa_gui.pipeline.methods import AFFINITY_METHODS


def steps_of(method: str) -> tuple[Step, ...]:
    """A method that has no chain of its own shows its sections."""
    if method in AFFINITY_METHODS:
        return cut_steps(method)
    plain = (sections_step(method, "Every level that the method finds, from coarse to fine."),)
    return {"fused": FUSED_STEPS, "laplacian": LAPLACIAN_STEPS}.get(method, plain)
