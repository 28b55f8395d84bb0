"""Which stage depends on which, and on which parameters. Building a plan computes nothing."""

import hashlib
from functools import partial

import numpy as np

from msa_gui.annotations.model import Beats, Hierarchy
from msa_gui.audio.decode import Song
from msa_gui.features.modulations import compute_modulations
from msa_gui.pipeline import steps
from msa_gui.pipeline.methods import FEATURES, METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.stage import Stage
from msa_gui.structure.fused import fused_affinity
from msa_gui.structure.spectral import laplacian_spectrum


class Plan:
    def __init__(
        self,
        song: Stage[Song],
        parameters: Parameters,
        given_beats: Beats | None = None,
        saved_beats: Beats | None = None,
    ) -> None:
        """`given_beats` replace the tracker's and can be corrected; `saved_beats` are taken as they are."""
        self.song = song
        self.parameters = p = parameters
        self.duration = Stage("duration", "", steps.duration, song)
        self._spectra = Stage("spectra", "Spectrum", steps.spectra, song, stored=False)
        self._cqt = Stage("cqt", "Pitches", steps.cqt, song, stored=False)
        self.cochleagram = Stage("cochleagram", "Ear model", steps.cochleagram, song, stored=False)

        self.beats: Stage[Beats] = Stage(
            "beats",
            "Beats and bars",
            partial(steps.imported_beats, given_beats) if given_beats else steps.tracked_beats,
            self._spectra,
            self._cqt,
            self.duration,
            identity=_digest(given_beats) if given_beats else "",
            tempo_factor=p.tempo_factor,
            metre=p.metre or 0,
            downbeat_shift=p.downbeat_shift,
        )
        if saved_beats:
            self.beats = Stage("beats", "", lambda: saved_beats, stored=False, identity=_digest(saved_beats))
        self.edges = Stage("edges", "", steps.edges, self.beats, self.duration)
        self._frames = (self._spectra, self._cqt, self.beats, self.duration)
        self._formless = Stage("formless", "", steps.formless, *self._frames)
        self.faults = Stage("faults", "", steps.faults, song)
        self.notes = Stage("notes", "", steps.notes, self.beats, self._formless)

        pitches = self._cqt
        if p.harmonic:
            pitches = Stage("harmonic cqt", "Removing drums", steps.cqt, song, stored=False, harmonic=True)
        self.beat_cqt = Stage("beat cqt", "", steps.beat_cqt, pitches, self.edges)
        self.beat_timbre = Stage("beat timbre", "", steps.beat_timbre, self._spectra, self.edges)
        self.graph = Stage(
            "graph",
            "Repeats",
            steps.graph,
            self.beat_cqt,
            self.beat_timbre,
            neighbours=p.neighbours or 0,
            window=p.window,
        )
        self.spectrum = Stage("spectrum", "Laplacian", steps.graph_spectrum, self.graph)

        self._beat_features = {
            "mfcc": Stage("beat mfcc", "", steps.beat_mfcc, self._spectra, self.edges),
            "chroma": Stage("beat chroma", "", steps.beat_chroma, self._spectra, self.edges),
            "atm": Stage("beat atm", "Modulations", compute_modulations, self.cochleagram, self.edges),
        }

    def feature(self, feature: str) -> Stage[np.ndarray]:
        smoothing = self.parameters.feature_smoothing
        return Stage(
            feature, "", steps.smoothed, self._beat_features[feature], stored=False, smoothing=smoothing
        )

    def matrix(self, method: str, feature: str) -> Stage[np.ndarray]:
        """The method's affinity on one feature; for `sdm`, the distances."""
        return Stage(
            f"{method} {feature}",
            f"{METHODS[method].title} on {FEATURES[feature]}",
            steps.matrix,
            self.feature(feature),
            method=method,
            setting=getattr(self.parameters, METHODS[method].setting.format(feature)),
        )

    def cut_affinity(self, method: str, features: tuple[str, ...]) -> Stage[np.ndarray]:
        return Stage(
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
        spectrum = Stage(f"{name} spectrum", title, laplacian_spectrum, self.cut_affinity(method, features))
        return Stage(
            f"{name} sections",
            title,
            steps.cuts,
            self._formless,
            spectrum,
            self.edges,
            most=self.parameters.max_level,
            tau=self.parameters.tau or METHODS[method].tau(features),
        )

    @property
    def fused(self) -> Stage[Hierarchy]:
        most = self.parameters.max_level
        return Stage("fused", "Sections", steps.fused, self._formless, *self._frames, most=most)

    @property
    def fused_affinity(self) -> Stage[tuple[np.ndarray, np.ndarray]]:
        """The default method's affinity, and the edges of its own columns."""
        return Stage("fused affinity", "Fused affinity", fused_affinity, *self._frames)

    @property
    def hierarchy(self) -> Stage[Hierarchy]:
        """The chosen method's result."""
        p = self.parameters
        if p.method == "fused":
            return self.fused
        if p.method == "laplacian":
            return Stage(
                "laplacian",
                "Sections",
                steps.laplacian,
                self._formless,
                self.spectrum,
                self.edges,
                most=p.max_level,
                smoothing=p.eigenvector_smoothing,
            )
        return self.cuts(p.method, p.features or METHODS[p.method].features)


def _digest(beats: Beats) -> str:
    return hashlib.sha256(np.concatenate([beats.times, beats.positions]).tobytes()).hexdigest()
