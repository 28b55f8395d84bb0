"""Every setting of the analysis. The window's panel and the command's flags are built from this table."""

import numbers
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from msa_gui.affinity.subspace import PUBLISHED_GROWTH
from msa_gui.annotations.forms import FORMS
from msa_gui.errors import ParameterError
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES, METHODS
from msa_gui.structure.spectral import TAU_LIMITS


@dataclass(frozen=True)
class Spec:
    """What a parameter may be, and how to present it. A default of None means automatic."""

    kind: str  # "choice", "features", "switch", "integer", "number" or "weights"
    group: str
    title: str
    help: str
    low: float = 0
    high: float = 0
    choices: tuple[Any, ...] = ()


def _parameter(default: Any, *spec: Any, **limits: Any) -> Any:
    return field(default=default, metadata={"spec": Spec(*spec, **limits)})


def _weight(default: Any, group: str, feature: str, meaning: str) -> Any:
    kind = "weights" if isinstance(default, tuple) else "number"
    title = FEATURES[feature]
    return _parameter(default, kind, group, title, f"{meaning}, for {title}", low=0.001, high=100)


_RIDGE = "ridge lambda: the weight of the penalty on Z"
_ELASTIC = "elastic-net lambdas 1, 2 and 3: the weights of sparsity, ridge and noise"
_L1 = "l1-graph lambda: the weight of the noise term"
_LOW_RANK = "low-rank lambda: the weight of the noise term"


@dataclass(frozen=True)
class Parameters:
    """Checked on creation. The fields' names are also flags, keywords and keys of the project file."""

    method: str = _parameter("fused", "choice", "", "Method", "how to find sections", choices=tuple(METHODS))
    form: str | None = _parameter(
        None, "choice", "", "Form", "the kind of form, which decides the names", choices=tuple(FORMS)
    )
    max_level: int = _parameter(
        10, "integer", "All methods", "Finest level M", "the most section types", low=2, high=20
    )

    tempo_factor: float = _parameter(
        1.0, "choice", "Beats and bars", "Tempo factor", "multiply the tempo that was found",
        choices=(0.25, 0.5, 1.0, 2.0, 4.0),
    )  # fmt: skip
    metre: int | None = _parameter(
        None, "integer", "Beats and bars", "Beats in a bar", "beats in a bar", low=2, high=12
    )
    downbeat_shift: int = _parameter(
        0, "integer", "Beats and bars", "Shift bar lines", "beats to move each bar line by", low=-11, high=11
    )

    neighbours: int | None = _parameter(
        None, "integer", "Laplacian", "Neighbours k", "k: how many other beats each may link to",
        low=1, high=200,
    )  # fmt: skip
    window: int = _parameter(
        17, "integer", "Laplacian", "Majority window w", "w: beats in the vote along a diagonal (made odd)",
        low=1, high=129,
    )  # fmt: skip
    eigenvector_smoothing: int = _parameter(
        9, "integer", "Laplacian", "Smoothing",
        "beats in the median filter on eigenvectors (made odd); 1 is the paper's form", low=1, high=65,
    )  # fmt: skip
    harmonic: bool = _parameter(
        False, "switch", "Laplacian", "Remove drums", "separate out percussion before the CQT (slow)"
    )

    features: tuple[str, ...] | None = _parameter(
        None, "features", "Normalised cuts", "Features", "features whose affinities are averaged"
    )
    feature_smoothing: int = _parameter(
        8, "integer", "Normalised cuts", "Smoothing", "beats in each feature's moving average", low=1, high=64
    )
    gabor: bool = _parameter(
        True, "switch", "Normalised cuts", "Gabor filter", "enhance diagonal stripes in the affinity"
    )
    gabor_length: int = _parameter(
        17, "integer", "Normalised cuts", "Gabor length", "beats that the filter spans (made odd)",
        low=3, high=65,
    )  # fmt: skip
    tau: float | None = _parameter(
        None, "number", "Normalised cuts", "Threshold τ",
        "tau: the threshold in the estimate of K; auto follows each song's eigenvalues",
        low=TAU_LIMITS[0], high=TAU_LIMITS[1],
    )  # fmt: skip
    distance: str = _parameter(
        "cosine", "choice", "Normalised cuts", "Self-distance", "the metric of the self-distance matrix",
        choices=("cosine", "euclidean"),
    )  # fmt: skip

    solver_growth: float = _parameter(
        PUBLISHED_GROWTH, "number", "Normalised cuts", "Solver's growth \u03c1",
        "rho, for elastic-net and l1: the paper's 1.9 stops early; lower is slower, and gives a sparser Z",
        low=1.05, high=PUBLISHED_GROWTH,
    )  # fmt: skip

    ridge_mfcc: float = _weight(0.3, "Ridge λ", "mfcc", _RIDGE)
    ridge_chroma: float = _weight(0.1, "Ridge λ", "chroma", _RIDGE)
    ridge_atm: float = _weight(1.0, "Ridge λ", "atm", _RIDGE)  # the paper's 0.1 segments worse
    elastic_net_mfcc: tuple[float, ...] = _weight((0.1, 0.2, 0.1), "Elastic net λ1, λ2, λ3", "mfcc", _ELASTIC)
    elastic_net_chroma: tuple[float, ...] = _weight(
        (0.1, 0.1, 0.1), "Elastic net λ1, λ2, λ3", "chroma", _ELASTIC
    )
    elastic_net_atm: tuple[float, ...] = _weight((0.3, 0.1, 0.1), "Elastic net λ1, λ2, λ3", "atm", _ELASTIC)
    l1_mfcc: float = _weight(1.0, "l1 graph λ", "mfcc", _L1)
    l1_chroma: float = _weight(1.0, "l1 graph λ", "chroma", _L1)
    l1_atm: float = _weight(1.0, "l1 graph λ", "atm", _L1)
    low_rank_mfcc: float = _weight(0.3, "Low rank λ", "mfcc", _LOW_RANK)
    low_rank_chroma: float = _weight(0.3, "Low rank λ", "chroma", _LOW_RANK)
    low_rank_atm: float = _weight(0.3, "Low rank λ", "atm", _LOW_RANK)  # the paper's 0.9 segments worse

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            automatic = each.default is None and (value is None or str(value) == "auto")
            object.__setattr__(self, each.name, None if automatic else checked(each.name, value))

    @classmethod
    def from_mapping(cls, values: Mapping[str, Any]) -> "Parameters":
        for name in values.keys() - SPECS.keys():
            raise ParameterError(f"There is no parameter named {name}.")
        return cls(**values)

    def as_json(self) -> dict[str, Any]:
        return {name: list(v) if isinstance(v, tuple) else v for name, v in asdict(self).items()}

    def as_used(self) -> dict[str, Any]:
        """As JSON, with the method's own features filled in: what an export records."""
        values = self.as_json()
        if method := AFFINITY_METHODS.get(self.method):
            values["features"] = list(self.features or method.features)
        return values


SPECS: dict[str, Spec] = {each.name: each.metadata["spec"] for each in fields(Parameters)}


def checked(name: str, value: Any) -> Any:
    """`value` in the parameter's own type. Text is read as the command line writes it."""
    spec = SPECS[name]

    def refusal(wanted: str) -> ParameterError:
        return ParameterError(f"{name} must be {wanted}, not {value!r}.")

    def number(given: Any, wanted: str) -> float:
        try:
            if isinstance(given, bool) or not spec.low <= float(given) <= spec.high:
                raise ValueError
        except (TypeError, ValueError):
            raise refusal(f"{wanted} from {spec.low:g} to {spec.high:g}") from None
        return float(given)

    parts = [part.strip() for part in value.split(",")] if isinstance(value, str) else value
    listed = isinstance(parts, list | tuple | set | frozenset)
    match spec.kind:
        case "choice":
            for choice in spec.choices:
                if value == choice or (isinstance(choice, float) and value in (f"{choice:g}", str(choice))):
                    return choice
            raise refusal("one of " + ", ".join(map(str, spec.choices)))
        case "features":
            if not listed or not parts or any(part not in tuple(FEATURES) for part in parts):
                raise refusal("one or more of " + ", ".join(FEATURES))
            return tuple(feature for feature in FEATURES if feature in parts)
        case "switch":
            if not isinstance(value, numbers.Integral) or value not in (0, 1):
                raise refusal("True or False")
            return bool(value)
        case "integer":
            whole = number(value, "a whole number")
            if not whole.is_integer():
                raise refusal("a whole number")
            return int(whole)
        case "weights":
            if not listed or len(parts) != 3:
                raise refusal("three numbers")
            return tuple(number(part, "three numbers") for part in parts)
        case _:
            return number(value, "a number")


def is_used_by(method: str, name: str) -> bool:
    """Whether the parameter can change that method's result."""
    if name == "form":
        return method == "fused"
    group, affinity = SPECS[name].group, method in AFFINITY_METHODS
    owners = [
        key
        for key, each in AFFINITY_METHODS.items()
        if any(name in each.parameters_for(feature) for feature in FEATURES)
    ]
    if owners:
        return method in owners
    own_groups = {each.title: each.name == method for each in METHODS.values()}
    return (own_groups | {"Normalised cuts": affinity}).get(group, True)
