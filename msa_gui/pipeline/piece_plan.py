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
from msa_gui.pipeline.methods import AFFINITY_METHODS, FEATURES, METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Stage
from msa_gui.rhythm.beats import track_beats
from msa_gui.structure.fused import boundary_odds, fused_affinity, fused_similarities, with_form
from msa_gui.structure.no_structure import no_structure_reason
from msa_gui.structure.pieces import Span
from msa_gui.structure.spectral import (
    LaplacianSpectrum,
    automatic_tau,
    laplacian_spectrum,
    normalised_cuts_hierarchy,
)

Value = TypeVar("Value")


@dataclass(frozen=True)
class Frames:
    """The frame-level stages of a recording, or of a `span` of one. Times count from its own start."""

    mono: Stage[np.ndarray]
    spectra: Stage[Spectra]
    cqt: Stage[np.ndarray]
    duration: Stage[float]
    span: Span | None = None

    def shared_stage(
        self, name: str, title: str, function: Callable[..., Value], *inputs: Any, **options: Any
    ) -> Stage[Value]:
        """The pieces of a recording share its slot in a Runner, so that memory does not grow with them."""
        return Stage(f"piece {name}" if self.span else name, title, function, *inputs, **options)

    def kept_stage(
        self, name: str, title: str, function: Callable[..., Value], *inputs: Any, **options: Any
    ) -> Stage[Value]:
        """A stage whose value is small enough to keep for every piece."""
        return Stage(f"{self.span} {name}" if self.span else name, title, function, *inputs, **options)

    def in_recording_time(self, stage: Stage[Value], move: Callable[[Span, Value], Value]) -> Stage[Value]:
        if not self.span:
            return stage
        return Stage(f"placed {stage.name}", "", partial(move, self.span), stage, stored=False)

    def beats(self, parameters: Parameters, given: Beats | None, saved: Beats | None) -> Stage[Beats]:
        """`given` beats replace the tracker's and can be corrected; `saved` ones are taken as they are."""
        if saved:
            return self.kept_stage("beats", "", lambda: saved, stored=False, identity=digest(saved))
        track, identity = (partial(corrected_beats, given), digest(given)) if given else (track_beats, "")
        inputs, p = (self.spectra, self.cqt, self.duration), parameters
        options = {"tempo_factor": p.tempo_factor, "metre": p.metre or 0, "downbeat_shift": p.downbeat_shift}
        return self.kept_stage("beats", "Beats and bars", track, *inputs, identity=identity, **options)


class PiecePlan:
    """The stages of one piece. Its results are in the recording's time, wherever in that the piece lies.

    `edges` are the (beats + 1,) times in seconds that bound the rows of every beat-synchronous feature.
    """

    def __init__(
        self, song: Stage[Song], parameters: Parameters, frames: Frames, beats: Stage[Beats]
    ) -> None:
        self.song, self.frames = song, frames
        self.parameters: Parameters = parameters  # typed here, since the table of methods is read first
        self.duration: Stage[float] = song.part("duration", stored=True)
        p, stage, spectra = parameters, frames.shared_stage, frames.spectra

        edges = frames.kept_stage("edges", "", steps.edges, beats, frames.duration)
        self.own_beats = beats  # in the time of `frames`
        self.beats = frames.in_recording_time(beats, Span.place_beats)
        self.edges = frames.in_recording_time(edges, Span.place_edges)
        self._inputs = (spectra, frames.cqt, beats, frames.duration)
        self._no_structure = frames.kept_stage("no structure", "", no_structure_reason, *self._inputs)
        self.notes = frames.kept_stage("notes", "", steps.notes, self._no_structure, *self._inputs[:3])

        pitches = frames.cqt
        if p.harmonic:
            pitches = stage("harmonic cqt", "Removing drums", steps.harmonic_cqt, frames.mono, stored=False)
        self.beat_cqt: Stage[np.ndarray] = stage("beat cqt", "", steps.beat_cqt, pitches, edges)
        self.beat_timbre: Stage[np.ndarray] = stage("beat timbre", "", steps.beat_timbre, spectra, edges)
        rows, k = (self.beat_cqt, self.beat_timbre), p.neighbours or 0
        self.graph = stage("graph", "Repeats", recurrence_graph, *rows, neighbours=k, window=p.window)
        self.spectrum = stage("spectrum", "Laplacian", laplacian_spectrum, self.graph.part("affinity"))

        self.frame_chroma: Stage[np.ndarray] = spectra.part(
            "chroma"
        )  # these two count from the piece's start
        self.cochleagram = stage("cochleagram", "Ear model", compute_cochleagram, frames.mono, stored=False)
        self._beat_features = {
            "mfcc": stage("beat mfcc", "", steps.beat_mfcc, spectra, edges),
            "chroma": stage("beat chroma", "", beat_means, self.frame_chroma, edges),
            "atm": stage("beat atm", "Modulations", compute_modulations, self.cochleagram, edges),
        }

    def feature(self, feature: str) -> Stage[np.ndarray]:
        rows, smoothing = self._beat_features[feature], self.parameters.feature_smoothing
        return self.frames.shared_stage(
            feature, "", subspace_feature, rows, stored=False, smoothing=smoothing
        )

    def comparison(self, method: str, feature: str) -> Stage[np.ndarray]:
        """(beats, beats), of one of AFFINITY_METHODS on one feature: Z, or for `sdm` the distances."""
        entry = AFFINITY_METHODS[method]
        return self.frames.shared_stage(
            f"{method} {feature}",
            f"{entry.title} on {FEATURES[feature]}",
            lambda rows, values: entry.compare(rows, *values),
            self.feature(feature),
            stored=False,
            values=tuple(getattr(self.parameters, name) for name in entry.parameters_for(feature)),
        )

    def matrix(self, method: str, feature: str) -> Stage[np.ndarray]:
        """The (beats, beats) affinity W on one feature."""
        to_affinity, comparison = AFFINITY_METHODS[method].to_affinity, self.comparison(method, feature)
        return self.frames.shared_stage(f"{method} W {feature}", "", to_affinity, comparison)

    def cut_affinity(self, method: str, features: tuple[str, ...]) -> Stage[np.ndarray]:
        name, matrices = f"{method} {features} affinity", (self.matrix(method, each) for each in features)
        length = self.parameters.gabor_length if self.parameters.gabor else 0
        return self.frames.shared_stage(
            name, "", steps.cut_affinity, *matrices, stored=False, gabor_length=length
        )

    def cut_spectrum(self, method: str, features: tuple[str, ...]) -> Stage[LaplacianSpectrum]:
        name, title = f"{method} {features} spectrum", f"{AFFINITY_METHODS[method].title} sections"
        return self.frames.shared_stage(name, title, laplacian_spectrum, self.cut_affinity(method, features))

    def tau(self, method: str, features: tuple[str, ...]) -> Stage[float]:
        """The threshold in the estimate of K: the user's, or else one for this piece's eigenvalues."""
        stage = partial(self.frames.shared_stage, f"{method} {features} tau", "", stored=False)
        if given := self.parameters.tau:
            return stage(lambda value: value, value=given)
        spectrum = self.cut_spectrum(method, features)
        return stage(automatic_tau, spectrum, factor=AFFINITY_METHODS[method].tau_factor)

    def cuts(self, method: str, features: tuple[str, ...]) -> Stage[Hierarchy]:
        spectrum, tau = self.cut_spectrum(method, features), self.tau(method, features)
        return self.sections(f"{method} {features}", normalised_cuts_hierarchy, spectrum, tau)

    def sections(
        self, name: str, segment: Callable[..., Hierarchy], *inputs: Stage[Any], **options: Any
    ) -> Stage[Hierarchy]:
        """`segment(*values of inputs, edges, max_level=..., **options)`, unless the piece has no form."""
        function, options["max_level"] = partial(steps.sections, segment), self.parameters.max_level
        inputs = (self._no_structure, self.edges, *inputs)
        return self.frames.kept_stage(f"{name} sections", "Sections", function, *inputs, **options)

    @property
    def fused(self) -> Stage[Hierarchy]:
        """The default method chooses a grid of its own, so it starts from the frames."""
        max_level = self.parameters.max_level
        own = self.frames.kept_stage(
            "fused", "Sections", steps.fused, self._no_structure, *self._inputs, max_level=max_level
        )
        if form := self.parameters.form:
            own = self.frames.kept_stage("fused in a form", "", with_form, own, stored=False, form=form)
        return self.frames.in_recording_time(own, Span.place_hierarchy)

    def _on_fused_grid(
        self, name: str, title: str, function: Callable[..., tuple[Value, np.ndarray]], *, stored: bool = True
    ) -> Stage[tuple[Value, np.ndarray]]:
        """A value, and the times in seconds that bound the default method's own columns."""
        own = self.frames.shared_stage(name, title, function, *self._inputs, stored=stored)
        return self.frames.in_recording_time(own, lambda span, found: (found[0], span.place_edges(found[1])))

    @property
    def fused_affinity(self) -> Stage[tuple[np.ndarray, np.ndarray]]:
        return self._on_fused_grid("fused affinity", "Fused affinity", fused_affinity)

    @property
    def fused_similarities(self) -> Stage[tuple[dict[str, np.ndarray], np.ndarray]]:
        return self._on_fused_grid("fused similarities", "Similarities", fused_similarities, stored=False)

    @property
    def boundary_odds(self) -> Stage[tuple[np.ndarray, np.ndarray]]:
        return self._on_fused_grid("boundary odds", "Boundary odds", boundary_odds)

    @property
    def hierarchy(self) -> Stage[Hierarchy]:
        """The chosen method's result."""
        return self.hierarchy_by(self.parameters.method)

    def hierarchy_by(self, method: str) -> Stage[Hierarchy]:
        return METHODS[method].build(self)
