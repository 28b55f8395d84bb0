"""The steps of the methods that end in normalised cuts."""

from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from msa_gui.affinity.enhance import cross_feature
from msa_gui.affinity.pictures import affinity_picture, distance_picture, feature_picture, signed_picture
from msa_gui.document.steps.step import (
    NOTES,
    Eigenvalues,
    Eigenvectors,
    Features,
    Panel,
    Step,
    constant,
    sections_step,
)
from msa_gui.features.ear.cochlea import CHANNELS
from msa_gui.features.ear.modulations import SCALES
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES
from msa_gui.pipeline.piece_plan import PiecePlan
from msa_gui.pipeline.stage import Stage

_RIDGE = "Panagakis and Kotropoulos (2012)"
_ELASTIC = "Panagakis and Kotropoulos, the elastic-net paper"
_L1 = "Panagakis, Kotropoulos and Arce (2011)"
_MINUS, _SIGMA = "\u2212", "\u03c3"
_ROW_LABELS = {
    "mfcc": tuple(map(str, range(1, 13))),
    "chroma": NOTES,
    "atm": tuple(f"scale {1 + row // CHANNELS}" for row in range(SCALES * CHANNELS)),
}
_FEATURE_TITLES = {
    "mfcc": "MFCCs: the tone colour",
    "chroma": "Chroma: the notes, without their octaves",
    "atm": "ATMs: how each of the ear's 96 channels pulses, from fast (scale 1) to slow",
}


class _Text(NamedTuple):
    sentence: str
    equation: str
    source: str


_SQUARES = "w<sub>ij</sub> = m<sub>ij</sub>², where M = U Σ Uᵀ and Z = U Σ Vᵀ"
_SIGNS = " Red adds, and blue takes away."
_EARLY = " The paper's solver stops early: lower \u03c1 to see Z thin out."
_FROM_Z = "Beats that help to explain each other are alike. "
# For each method, Z and then W.
_TEXTS = {
    "ridge": (
        _Text(
            "Each column is a recipe for its beat: a little of every beat that resembles it." + _SIGNS,
            "Z = (XᵀX + λI)<sup>\u22121</sup> XᵀX",
            f"{_RIDGE}, equation 2",
        ),
        _Text(
            _FROM_Z + "Squaring drops the signs and the faint links.",
            _SQUARES,
            f"{_RIDGE}, equation 4 and Figure 2",
        ),
    ),
    "elastic-net": (
        _Text(
            "Each column is a recipe for its beat, from a few groups of beats that resemble it."
            + _SIGNS
            + _EARLY,
            "min λ<sub>1</sub>‖Z‖<sub>1</sub> + ½λ<sub>2</sub>‖Z‖² + λ<sub>3</sub>‖E‖<sub>1</sub>, "
            "with X = XZ + E",
            f"{_ELASTIC}, equation 3",
        ),
        _Text(_FROM_Z + "So are beats with like recipes.", _SQUARES, f"{_ELASTIC}, equation 10"),
    ),
    "l1": (
        _Text(
            "Each column is a recipe for its beat, from as few other beats as will do." + _SIGNS + _EARLY,
            "min ‖c‖<sub>1</sub>, with x<sub>i</sub> = [X<sup>i</sup> | I] c",
            f"{_L1}, equation 3",
        ),
        _Text(_FROM_Z + "A link counts in both directions.", "W = (|Z| + |Z|ᵀ) / 2", f"{_L1}, section 3"),
    ),
    "low-rank": (
        _Text(
            "Each column is a recipe for its beat, and all of them share a few patterns." + _SIGNS,
            f"min ‖Z‖<sub>*</sub> + λ‖X {_MINUS} XZ‖<sub>2,1</sub>",
            "Liu et al. (2013), as the elastic-net paper compares it",
        ),
        _Text(_FROM_Z + "So are beats with like recipes.", _SQUARES, f"{_ELASTIC}, equation 10"),
    ),
    "sdm": (
        _Text(
            "Every beat is compared directly with every other. Bright means near.",
            f"d<sub>ij</sub> = (1 {_MINUS} cos(x<sub>i</sub>, x<sub>j</sub>)) / 2, or the Euclidean distance",
            f"{_RIDGE}, Figure 2",
        ),
        _Text(
            "Only the nearest tenth or so of all pairs count as much alike.",
            f"w<sub>ij</sub> = exp({_MINUS}d<sub>ij</sub> / the first decile of d)",
            "Our own kernel: the papers give none",
        ),
    ),
}


def _features(features: Features, edges: np.ndarray, *rows: np.ndarray) -> tuple[Panel, ...]:
    """Less their means over the song, or a few large rows would hide what changes."""
    return tuple(
        Panel(
            _FEATURE_TITLES[name],
            feature_picture(each - each.mean(axis=0), edges, _ROW_LABELS[name]),
            "change",
        )
        for name, each in zip(features, rows, strict=True)
    )


def _by_feature(
    symbol: str, features: Features, edges: np.ndarray, *matrices: np.ndarray
) -> tuple[Panel, ...]:
    draw, quantity = {
        "Z": (signed_picture, "coefficient"),
        "Distance": (distance_picture, "distance"),
        "W": (affinity_picture, "affinity"),
    }[symbol]
    return tuple(
        Panel(f"{symbol} on {FEATURES[name]}", draw(each, edges), quantity, signed=symbol == "Z")
        for name, each in zip(features, matrices, strict=True)
    )


def _mean(features: Features, edges: np.ndarray, *matrices: np.ndarray) -> tuple[Panel, ...]:
    title = "W on " + " + ".join(FEATURES[each] for each in features)
    return (Panel(title, affinity_picture(cross_feature(matrices), edges), "affinity"),)


def _gabor(filtered: np.ndarray, _: Features, edges: np.ndarray, *matrices: np.ndarray) -> tuple[Panel, ...]:
    pair = (("Before", cross_feature(matrices)), ("After", filtered))
    return tuple(Panel(title, affinity_picture(each, edges), "affinity") for title, each in pair)


@cache
def cut_steps(method: str) -> tuple[Step, ...]:
    entry = AFFINITY_METHODS[method]
    weights = entry.parameters_for("{}")

    def each_feature(symbol: str, plan: PiecePlan, features: Features) -> tuple[Stage[Any], ...]:
        matrix = plan.comparison if symbol == "Z" else plan.matrix
        stages = (plan.feature(each) if symbol == "X" else matrix(method, each) for each in features)
        return constant(features), plan.edges, *stages

    z, w = _TEXTS.get(method, (None, _Text(entry.help + ".", "", "")))
    symbol, title = ("Distance", "Self-distance") if method == "sdm" else ("Z", "Representation")
    comparison = z and Step(
        symbol, title, *z, partial(each_feature, "Z"), partial(_by_feature, symbol), weights
    )
    steps = (
        Step(
            "Features",
            "What is heard in each beat",
            "One column for each beat, averaged with its neighbours so that a section looks even. "
            "Bright is above the row's mean over the song.",
            "X = [x<sub>1</sub> … x<sub>N</sub>], each of zero mean and unit length",
            f"{_RIDGE}, section 2 and Figure 1",
            partial(each_feature, "X"),
            _features,
            ("feature_smoothing",),
        ),
        comparison,
        Step("W", "Affinity", *w, partial(each_feature, "W"), partial(_by_feature, "W"), weights),
        Step(
            "Mean",
            "Cross-feature affinity",
            "What one feature misses, another may hear. Choose two or three under Feature to average them.",
            "W<sub>cf</sub> = (W<sub>m</sub> + W<sub>c</sub> + W<sub>a</sub>) / 3",
            f"{_RIDGE}, equation 5",
            partial(each_feature, "W"),
            _mean,
            weights,
        ),
        Step(
            "Gabor",
            "Gabor filter",
            "A repeat is a diagonal stripe. The filter strengthens those, and evens out the rest.",
            "W convolved with a Gabor kernel at the angle π/4",
            f"{_ELASTIC}, after equation 10",
            lambda plan, features: (plan.cut_affinity(method, features), *each_feature("W", plan, features)),
            _gabor,
            ("gabor", "gabor_length"),
        ),
        Step(
            "Eigenvalues",
            "How many types?",
            "Each eigenvalue near zero is a group of beats that keeps to itself. K counts those under the "
            "line τ, the lower the more fully. Drag the line.",
            f"K = N {_MINUS} int Σ f({_SIGMA}<sub>i</sub>), "
            f"where f({_SIGMA}) = log<sub>2</sub>(1 + {_SIGMA}²/τ²) under τ, and else 1",
            f"{_RIDGE}, equation 6",
            lambda plan, features: (plan.cut_spectrum(method, features), plan.tau(method, features)),
            lambda spectrum, tau: Eigenvalues(spectrum.values, tau),
            ("tau",),
        ),
        Step(
            "Eigenvectors",
            "Eigenvectors of the Laplacian",
            "Each row parts the song a little further, red from blue. Beats that agree in the first K rows "
            "become one type; K is the slider's m.",
            f"(I {_MINUS} D<sup>{_MINUS}½</sup> W D<sup>{_MINUS}½</sup>) y = {_SIGMA} y",
            f"Shi and Malik (2000), as in {_RIDGE}, section 3",
            lambda plan, features: (plan.cut_spectrum(method, features), plan.edges),
            lambda spectrum, edges: Eigenvectors(spectrum.vectors, edges),
            weights,
        ),
        sections_step(
            method,
            "Beats are grouped into K types by the first K eigenvectors. The star marks the K that τ gives. "
            "Click a section to hear it.",
            "k-means on the rows of Y, each at unit length",
            f"Shi and Malik (2000), as in {_ELASTIC}, section 3.3 and Figure 1",
            "tau",
        ),
    )
    return tuple(filter(None, steps))
