"""The steps of the default method."""

import numpy as np

from msa_gui.affinity.pictures import Picture, shades_between
from msa_gui.document.matrices import matrix_stage
from msa_gui.document.steps.step import BoundaryOdds, Panel, Step, sections_step

_SOURCE = "Our own method"


def _similarities(found: tuple[dict[str, np.ndarray], np.ndarray]) -> tuple[Panel, ...]:
    matrices, edges = found
    return tuple(
        Panel(
            name.upper() if name == "mfcc" else name.capitalize(),
            Picture(each, edges, shades_between(each, -0.2, 1)),
            "similarity",
        )
        for name, each in matrices.items()
    )


def candidate_odds(found: tuple[np.ndarray, np.ndarray]) -> BoundaryOdds:
    odds, edges = found
    is_candidate = ~np.isnan(odds[:, 0])
    return BoundaryOdds(edges[is_candidate], odds[is_candidate])


FUSED_STEPS = (
    Step(
        "Similarities",
        "Many ways to be alike",
        "Every beat against every other: in sound, rhythm, singing, tune, harmony and bass. A chorus "
        "repeats in all of them, and a verse in all but the singing.",
        "s<sub>ij</sub> = cos(x<sub>i</sub> \u2212 x̄, x<sub>j</sub> \u2212 x̄)",
        _SOURCE,
        lambda plan, _: (plan.fused_similarities,),
        _similarities,
    ),
    Step(
        "Boundary odds",
        "Where a section may begin",
        "A small network reads those matrices, and says how likely it is that a section or a phrase begins "
        "at each bar line. The boundaries are the likeliest set with plausible lengths.",
        "p = 1 / (1 + e<sup>\u2212logit</sup>)",
        _SOURCE,
        lambda plan, _: (plan.boundary_odds,),
        candidate_odds,
    ),
    Step(
        "Affinity",
        "What belongs together",
        "Stripes are passages that sound alike. Blocks are the sections that the network takes for one type.",
        "(the beats' similarity + the probability of one type) / 2",
        _SOURCE,
        lambda plan, features: (matrix_stage(plan, "fused", features),),
        lambda found: (Panel("Fused affinity", found.picture, "affinity"),),
    ),
    sections_step(
        "fused",
        "Coarser levels merge the most alike types, and finer ones split at phrases. The star marks "
        "the level that the network found. Click a section to hear it.",
        "",
        _SOURCE,
    ),
)
