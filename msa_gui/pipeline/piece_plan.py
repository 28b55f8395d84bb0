"""Which stage of one piece depends on which, and on which parameters. Building a plan computes nothing."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import numpy as np

from msa_gui.affinity.recurrence import recurrence_graph
from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.audio.decode import Song
from msa_gui.features.beat_sync import beat_means, subspace_feature
from msa_gui.features.ear.cochlea import compute_cochleagram
from msa_gui.features.ear.modulations import compute_modulations
from msa_gui.features.spectra import Spectra
from msa_gui.pipeline import steps
from msa_gui.pipeline.given_beats import corrected_beats, digest
from msa_gui.pipeline.methods import FEATURES, METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Stage
from msa_gui.rhythm.beats import track_beats
from msa_gui.structure.formless import formless_reason
from msa_gui.structure.fused import fused_affinity
from msa_gui.structure.pieces import Span
from msa_gui.structure.spectral import laplacian_spectrum

Value = TypeVar("Value")


@dataclass(frozen=True)
class Sound:
    """Of a recording, or of the `span` of one. Its times count from its own start."""

    mono: Stage[np.ndarray]
    spectra: Stage[Spectra]
    cqt: Stage[np.ndarray]
    duration: Stage[float]
    span: Span | None = None

    def stage(
        self, name: str, title: str, function: Callable[..., Value], *inputs: Any, **options: Any
    ) -> Stage[Value]:
        """The pieces of a recording share its slot in a Runner, so that memory does not grow with them."""
        return Stage(f"piece {name}" if self.span else name, title, function, *inputs, **options)

    def kept(
        self, name: str, title: str, function: Callable[..., Value], *inputs: Any, **options: Any
    ) -> Stage[Value]:
        """A stage whose value is small enough to keep for every piece."""
        return Stage(f"{self.span} {name}" if self.span else name, title, function, *inputs, **options)

    def placed(self, stage: Stage[Value], move: Callable[[Span, Value], Value]) -> Stage[Value]:
        """In the recording's time."""
        if not self.span:
            return stage
        return Stage(f"placed {stage.name}", "", partial(move, self.span), stage, stored=False)

    def beats(self, parameters: Parameters, given: Beats | None, saved: Beats | None) -> Stage[Beats]:
        """`given` beats replace the tracker's and can be corrected; `saved` ones are taken as they are."""
        if saved:
            return self.kept("beats", "", lambda: saved, stored=False, identity=digest(saved))
        return self.kept(
            "beats",
            "Beats and bars",
            partial(corrected_beats, given) if given else track_beats,
            self.spectra,
            self.cqt,
            self.duration,
            identity=digest(given) if given else "",
            tempo_factor=parameters.tempo_factor,
            metre=parameters.metre or 0,
            downbeat_shift=parameters.downbeat_shift,
        )


class PiecePlan:
    """Its results are in the recording's time, wherever in the recording the `sound` lies."""

    def __init__(self, song: Stage[Song], parameters: Parameters, sound: Sound, beats: Stage[Beats]) -> None:
        self.song, self.parameters, self._sound = song, parameters, sound
        self.duration: Stage[float] = song.part("duration", stored=True)
        p, stage, spectra = parameters, sound.stage, sound.spectra

        edges = sound.kept("edges", "", steps.edges, beats, sound.duration)
        self.beats, self.edges = sound.placed(beats, Span.place_beats), sound.placed(edges, Span.place_edges)
        self._frames = (spectra, sound.cqt, beats, sound.duration)
        self._formless = sound.kept("formless", "", formless_reason, *self._frames)
        self.notes = sound.kept("notes", "", steps.notes, beats, self._formless)

        pitches = sound.cqt
        if p.harmonic:
            pitches = stage("harmonic cqt", "Removing drums", steps.harmonic_cqt, sound.mono, stored=False)
        self.beat_cqt = stage("beat cqt", "", steps.beat_cqt, pitches, edges)
        self.beat_timbre = stage("beat timbre", "", steps.beat_timbre, spectra, edges)
        self.graph = stage(
            "graph",
            "Repeats",
            recurrence_graph,
            self.beat_cqt,
            self.beat_timbre,
            neighbours=p.neighbours or 0,
            window=p.window,
        )
        self.spectrum = stage("spectrum", "Laplacian", laplacian_spectrum, self.graph.part("affinity"))

        self.cochleagram = stage("cochleagram", "Ear model", compute_cochleagram, sound.mono, stored=False)
        self._beat_features = {
            "mfcc": stage("beat mfcc", "", steps.beat_mfcc, spectra, edges),
            "chroma": stage("beat chroma", "", beat_means, spectra.part("chroma"), edges),
            "atm": stage("beat atm", "Modulations", compute_modulations, self.cochleagram, edges),
        }

    def feature(self, feature: str) -> Stage[np.ndarray]:
        rows, smoothing = self._beat_features[feature], self.parameters.feature_smoothing
        return self._sound.stage(feature, "", subspace_feature, rows, stored=False, smoothing=smoothing)

    def matrix(self, method: str, feature: str) -> Stage[np.ndarray]:
        """The method's affinity on one feature; for `sdm`, the distances."""
        affinity = METHODS[method].affinity
        assert affinity is not None
        return self._sound.stage(
            f"{method} {feature}",
            f"{METHODS[method].title} on {FEATURES[feature]}",
            lambda rows, setting: affinity(rows, setting),
            self.feature(feature),
            setting=getattr(self.parameters, METHODS[method].setting.format(feature)),
        )

    def cut_affinity(self, method: str, features: tuple[str, ...]) -> Stage[np.ndarray]:
        return self._sound.stage(
            f"{method} {features} affinity",
            "",
            steps.cut_affinity,
            *(self.matrix(method, feature) for feature in features),
            stored=False,
            method=method,
            gabor_length=self.parameters.gabor_length if self.parameters.gabor else 0,
        )

    def cuts(self, method: str, features: tuple[str, ...]) -> Stage[Hierarchy]:
        name, title = f"{method} {features}", f"{METHODS[method].title} sections"
        affinity = self.cut_affinity(method, features)
        return self._sound.kept(
            f"{name} sections",
            title,
            steps.cuts,
            self._formless,
            self._sound.stage(f"{name} spectrum", title, laplacian_spectrum, affinity),
            self.edges,
            most=self.parameters.max_level,
            tau=self.parameters.tau or METHODS[method].tau(features),
        )

    @property
    def fused(self) -> Stage[Hierarchy]:
        return self._hierarchy("fused")

    @property
    def fused_affinity(self) -> Stage[tuple[np.ndarray, np.ndarray]]:
        """The default method's affinity, and the edges of its own columns."""
        own = self._sound.stage("fused affinity", "Fused affinity", fused_affinity, *self._frames)
        return self._sound.placed(own, lambda span, found: (found[0], span.place_edges(found[1])))

    @property
    def hierarchy(self) -> Stage[Hierarchy]:
        """The chosen method's result."""
        return self._hierarchy(self.parameters.method)

    def _hierarchy(self, method: str) -> Stage[Hierarchy]:
        p, sound = self.parameters, self._sound
        if method == "fused":
            own = sound.kept(
                "fused", "Sections", steps.fused, self._formless, *self._frames, most=p.max_level
            )
            return sound.placed(own, Span.place_hierarchy)
        if method == "laplacian":
            return sound.kept(
                "laplacian",
                "Sections",
                steps.laplacian,
                self._formless,
                self.spectrum,
                self.edges,
                most=p.max_level,
                smoothing=p.eigenvector_smoothing,
            )
        return self.cuts(method, p.features or METHODS[method].features)
