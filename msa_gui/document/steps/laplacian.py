"""The steps of McFee and Ellis (2014)."""

import numpy as np

from msa_gui.affinity.pictures import Picture, affinity_picture, feature_picture
from msa_gui.affinity.recurrence import RecurrenceGraph
from msa_gui.document.steps.step import (
    NOTES,
    Eigenvalues,
    Eigenvectors,
    Embeddings,
    Panel,
    Step,
    constant,
    sections_step,
)
from msa_gui.structure.spectral import LaplacianSpectrum, median_filter

_PAPER = "McFee and Ellis (2014)"
_PRIME = "\u2032"


def _features(cqt: np.ndarray, mfcc: np.ndarray, edges: np.ndarray) -> tuple[Panel, ...]:
    notes = tuple(f"{NOTES[row % 12]}{1 + row // 12}" for row in range(cqt.shape[1]))
    scores = (mfcc - mfcc.mean(axis=0)) / np.maximum(
        mfcc.std(axis=0), 1e-9
    )  # or the first would hide the rest
    numbers = tuple(map(str, range(mfcc.shape[1])))
    return (
        Panel("Constant-Q spectrum: the notes", feature_picture(cqt, edges, notes), "dB"),
        Panel("MFCCs: the tone colour", feature_picture(scores, edges, numbers), "z-score"),
    )


def _links(title: str, links: np.ndarray, edges: np.ndarray) -> Panel:
    return Panel(title, Picture(links, edges, links * np.uint8(255)), "link")


def _affinity(graph: RecurrenceGraph, edges: np.ndarray) -> tuple[Panel, ...]:
    return (Panel(f"A, with μ = {graph.balance:.2f}", affinity_picture(graph.affinity, edges), "affinity"),)


def _eigenvectors(spectrum: LaplacianSpectrum, edges: np.ndarray, smoothing: int) -> Eigenvectors:
    return Eigenvectors(median_filter(spectrum.vectors, smoothing), edges)


LAPLACIAN_STEPS = (
    Step(
        "Features",
        "What is heard in each beat",
        "The notes find passages that repeat. The tone colour tells where one beat flows on into the next.",
        "X = [x<sub>1</sub> … x<sub>n</sub>]",
        f"{_PAPER}, section 4.2",
        lambda plan, _: (plan.beat_cqt, plan.beat_timbre, plan.edges),
        _features,
        ("harmonic",),
    ),
    Step(
        "R",
        "Recurrence",
        "A dot joins two beats that are among each other's closest in harmony. A repeat is a stripe.",
        "R<sub>ij</sub> = 1 if x<sub>i</sub> and x<sub>j</sub> are mutual k-nearest neighbours",
        f"{_PAPER}, equation 1 and Figure 1",
        lambda plan, _: (plan.graph, plan.edges),
        lambda graph, edges: (_links("R", graph.recurrence, edges),),
        ("neighbours",),
    ),
    Step(
        f"R{_PRIME}",
        "Filtered recurrence",
        "A vote along each diagonal drops the stray dots, and mends the stripes that last for some bars.",
        f"R{_PRIME}<sub>ij</sub> = majority of R<sub>i+t, j+t</sub>, over w values of t",
        f"{_PAPER}, equation 2",
        lambda plan, _: (plan.graph, plan.edges),
        lambda graph, edges: (
            _links("R", graph.recurrence, edges),
            _links(f"R{_PRIME}", graph.filtered, edges),
        ),
        ("neighbours", "window"),
    ),
    Step(
        "A",
        "Affinity",
        "The repeats, and a link from each beat to the next that weakens where the sound changes. "
        "Zoom in on the main diagonal to see those links.",
        f"A = μ R{_PRIME} S<sup>rep</sup> + (1 \u2212 μ) Δ S<sup>loc</sup>",
        f"{_PAPER}, equations 7 and 9, and Figure 1",
        lambda plan, _: (plan.graph, plan.edges),
        _affinity,
        ("neighbours", "window"),
    ),
    Step(
        "Eigenvalues",
        "Eigenvalues of the Laplacian",
        "Each is the cost of parting the song once more. A jump after the m-th means that m types fit.",
        "L = I \u2212 D<sup>\u2212½</sup> A D<sup>\u2212½</sup>",
        f"{_PAPER}, equation 10",
        lambda plan, _: (plan.spectrum,),
        lambda spectrum: Eigenvalues(spectrum.values),
        ("neighbours", "window"),
    ),
    Step(
        "Eigenvectors",
        "Eigenvectors of the Laplacian",
        "Each row parts the song a little further, red from blue. Beats that agree in the first m rows "
        "become one type.",
        "L y = λ y",
        f"{_PAPER}, section 3.1 and Figure 1",
        lambda plan, _: (plan.spectrum, plan.edges, constant(plan.parameters.eigenvector_smoothing)),
        _eigenvectors,
        ("eigenvector_smoothing",),
    ),
    Step(
        "Y Yᵀ",
        "The song seen through m eigenvectors",
        "With one, all of the song is alike. Each one more brings out a finer part. H says how evenly the "
        "types share the song; the star marks the most even level whose sections average 10 s.",
        "(Y Yᵀ)<sub>ij</sub> = ŷ<sub>i</sub> · ŷ<sub>j</sub>",
        f"{_PAPER}, Figure 2",
        lambda plan, _: (
            plan.hierarchy_by("laplacian"),
            plan.spectrum,
            plan.edges,
            constant(plan.parameters.eigenvector_smoothing),
        ),
        lambda hierarchy, *parts: Embeddings(_eigenvectors(*parts), hierarchy),
        ("eigenvector_smoothing",),
    ),
    sections_step(
        "laplacian",
        "At level m, beats are grouped by the first m eigenvectors. The star marks the level whose types "
        "share the song most evenly, among those whose sections average 10 s. Click a section to hear it.",
        "H = \u2212Σ p<sub>c</sub> ln p<sub>c</sub>, where type c has the share p<sub>c</sub>",
        f"{_PAPER}, Algorithms 1 and 2, and section 3.3",
        "neighbours",
        "window",
        "eigenvector_smoothing",
    ),
)
