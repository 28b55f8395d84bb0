"""Every matrix and feature of a song in one .npz file."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.files.atomic import atomic_file
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Runner


def save_arrays(plan: PiecePlan, runner: Runner, path: Path) -> None:
    """Compute what is missing and write it under the names that docs/methods.md lists."""
    stages = {"edges": plan.edges, "cqt": plan.beat_cqt, "timbre": plan.beat_timbre}
    for feature in FEATURES:
        stages[feature] = plan.feature(feature)
        for name in AFFINITY_METHODS:
            matrix = plan.comparison if name == "sdm" else plan.matrix
            stages[f"{name.replace('-', '_')}_{feature}"] = matrix(name, feature)
    arrays: dict[str, Any] = dict(zip(stages, parallel_map(runner.get, stages.values()), strict=True))
    beats, graph, spectrum = runner.get(plan.beats), runner.get(plan.graph), runner.get(plan.spectrum)
    arrays["fused"], arrays["fused_edges"] = runner.get(plan.fused_affinity)
    arrays.update(beat_times=beats.times, beat_positions=beats.positions, recurrence=graph.recurrence)
    arrays.update(filtered_recurrence=graph.filtered, laplacian_affinity=graph.affinity)
    arrays.update(eigenvalues=spectrum.values, eigenvectors=spectrum.vectors)
    with atomic_file(path) as file:
        np.savez(file, parameters=json.dumps(plan.parameters.as_used()), **arrays)
