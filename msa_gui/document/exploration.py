"""What the matrices and the other views of the analysis show, which may differ from the sections in use."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from msa_gui.annotations.text.times import number_text
from msa_gui.document.matrices import matrix_stages
from msa_gui.document.results import Wanted
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES, METHODS
from msa_gui.pipeline.parameters import SPECS, Parameters, checked, is_used_by
from msa_gui.pipeline.piece_plan import PiecePlan

Request = Callable[[PiecePlan], Wanted]


class Exploration:
    """Changing it recomputes those views, and never the sections. Only `features` is saved in a project."""

    def __init__(self, changed: Callable[[], None]) -> None:
        self._changed = changed
        self.features: tuple[str, ...] = ("atm",)
        self.extra_matrices: frozenset[str] = frozenset()
        self.trial: dict[str, Any] = {}  # parameters being tried, in place of the document's
        self._requests: dict[str, Request] = {}

    def show_features(self, features: tuple[str, ...]) -> None:
        self.features = features
        self._changed()

    def show_extra_matrix(self, name: str, shown: bool) -> None:
        self.extra_matrices = self.extra_matrices | {name} if shown else self.extra_matrices - {name}
        self._changed()

    def try_parameters(self, **changes: Any) -> None:
        self.trial |= {name: value and checked(name, value) for name, value in changes.items()}
        self._changed()

    def drop_trial(self) -> None:
        self.trial = {}
        self._changed()

    def request(self, view: str, stages: Request | None) -> None:
        """Have more results of the shown piece kept up to date for a view that is open. None ends that."""
        self._requests.pop(view, None)
        self._requests |= {view: stages} if stages else {}
        self._changed()

    def stages(self, plan: PiecePlan) -> Wanted:
        """What a view has asked for comes first, as the user is looking at it."""
        asked = {result: stage for each in self._requests.values() for result, stage in each(plan).items()}
        return asked | matrix_stages(plan, self.features, self.extra_matrices)

    def differences(self, method: str, in_use: Parameters) -> dict[str, Any]:
        """The changes that would make the sections in use those that `method` shows here."""
        changes = {"method": method} | {
            name: each for name, each in self.trial.items() if is_used_by(method, name)
        }
        changes = {name: value for name, value in changes.items() if value != getattr(in_use, name)}
        used = replace(in_use, method=method).as_used()["features"]
        is_other = method in AFFINITY_METHODS and tuple(used) != self.features
        return changes | ({"features": self.features} if is_other else {})


def parameter_names(patterns: Iterable[str], features: tuple[str, ...]) -> list[str]:
    """In a pattern, {} stands for each feature."""
    return list(dict.fromkeys(pattern.format(each) for pattern in patterns for each in features))


def parameters_shown(method: str, features: tuple[str, ...], parameters: Parameters) -> dict[str, Any]:
    """What a picture of the method must say of itself: its features and weights, and all that was changed."""
    entry = AFFINITY_METHODS.get(method)
    weights = parameter_names([entry.parameter], features) if entry and entry.parameter else []
    unused = parameter_names([entry.parameter], tuple(FEATURES)) if entry else []
    changed = [name for name in SPECS if getattr(parameters, name) != getattr(Parameters, name)]
    others = [
        name for name in changed if is_used_by(method, name) and name not in ("method", "features", *unused)
    ]
    return ({"features": features} if entry else {}) | {
        name: getattr(parameters, name) for name in weights + others
    }


def describe(parameters: dict[str, Any]) -> str:
    """Such as "Ridge, Chroma, Gabor length 9"."""

    def words(name: str, value: Any) -> str:
        if name == "method":
            return METHODS[value].title
        if name == "features":
            return " + ".join(FEATURES[each] for each in value)
        return f"{parameter_title(name)} {value_text(value)}"

    return ", ".join(words(*each) for each in parameters.items())


def parameter_title(name: str) -> str:
    """A weight's title is its feature's, which alone says too little."""
    title = SPECS[name].title
    return f"λ for {title}" if title in FEATURES.values() else title


def value_text(value: Any) -> str:
    if isinstance(value, tuple):
        return " / ".join(map(value_text, value))
    if value is None or isinstance(value, bool):
        return {None: "auto", True: "on", False: "off"}[value]
    return value if isinstance(value, str) else number_text(value, 3)
