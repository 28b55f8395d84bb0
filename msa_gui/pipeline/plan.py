"""The stages of a whole recording, which may be one piece or a row of them."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import add
from typing import Any, TypeVar

from msa_gui.annotations.model import Beats, Hierarchy, Segments
from msa_gui.audio.decode import Song
from msa_gui.features.cqt import compute_cqt
from msa_gui.features.spectra import Spectra, compute_spectra
from msa_gui.pipeline.given_beats import beats_at_tempo
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.piece_plan import Frames, PiecePlan
from msa_gui.pipeline.stage import Branch, Stage
from msa_gui.structure.pieces import (
    Span,
    find_pieces,
    joined_beats,
    joined_hierarchy,
    joined_notes,
    misses_the_silences,
    numbered_pieces,
)

Value = TypeVar("Value")


class Plan(PiecePlan):
    """The beats, notes and hierarchy are the pieces' own, joined. The matrices span the whole recording."""

    def __init__(
        self,
        song: Stage[Song],
        parameters: Parameters,
        given_beats: Beats | None = None,
        saved_beats: Beats | None = None,
        given_pieces: Sequence[tuple[float, float]] | None = None,
        titles: tuple[str, ...] = (),
        sheet: str = "",
    ) -> None:
        """`given_beats` replace the tracker's and can be corrected; `saved_beats` are taken as they are.

        `given_pieces` are starts and ends, in order. Fewer than two make the recording one piece.
        They may have `titles`, and come from a `sheet`, which is then named if it does not fit the sound.
        """
        mono, duration = song.part("mono"), song.part("duration", stored=True)
        spectra = Stage("spectra", "Spectrum", compute_spectra, mono, stored=False)
        cqt = Stage("cqt", "Pitches", compute_cqt, mono, stored=False)
        self.faults: Stage[tuple[str, ...]] = song.part("faults", stored=True)
        self.pieces: Stage[Segments] = Stage("pieces", "Pieces", find_pieces, spectra, cqt, duration)
        if given_pieces is not None:
            spans = tuple((float(start), float(end)) for start, end in given_pieces)
            self.pieces = Stage("pieces", "", numbered_pieces, stored=False, spans=spans, titles=titles)

        frames = Frames(mono, spectra, cqt, duration)
        # Not a method: a stage that held the plan would keep the song alive in a cycle.
        self.piece = partial(_piece_plan, song, parameters, frames, given_beats, saved_beats)
        beats = frames.beats(parameters, given_beats, saved_beats)
        if not saved_beats:
            beats = self.by_pieces(beats, lambda piece: piece.beats, partial(joined_beats, given=given_beats))
        super().__init__(song, parameters, frames, beats)
        self.notes = self.by_pieces(self.notes, lambda piece: piece.notes, joined_notes)
        if sheet:
            fit = Stage("sheet's fit", "", _sheet_notes, spectra, self.pieces, sheet=sheet)
            self.notes = Stage("all notes", "", add, fit, self.notes, stored=False)

    def hierarchy_by(self, method: str) -> Stage[Hierarchy]:
        join = partial(joined_hierarchy, max_level=self.parameters.max_level)
        whole = super().hierarchy_by(method)
        return self.by_pieces(whole, lambda piece: piece.hierarchy_by(method), join, self.duration)

    @property
    def used_tau(self) -> Stage[float | None]:
        """Of the chosen method. None where each of several pieces has its own."""
        given, method = self.parameters.tau, AFFINITY_METHODS.get(self.parameters.method)
        plain = Stage("given tau", "", lambda value: value, stored=False, value=given)
        if given or not method:
            return plain
        found: Stage[Any] = self.tau(method.name, self.parameters.features or method.features)
        return Branch("used tau", lambda pieces: plain if pieces else found, self.pieces, like=found)

    def beats_at(self, tempo: float, start: float, end: float, taps: tuple[float, ...]) -> Stage[Beats]:
        """The beats of a passage, found again at `tempo` BPM and in step with any `taps`."""
        inputs, metre = (self.frames.spectra, self.frames.cqt, self.duration), self.parameters.metre or 0
        return Stage(
            "beats at a tempo", "", beats_at_tempo, *inputs, stored=False,
            start=start, end=end, tempo=tempo, taps=taps, metre=metre,
        )  # fmt: skip

    def by_pieces(
        self,
        whole: Stage[Value],
        own: Callable[[PiecePlan], Stage[Value]],
        join: Callable[..., Value],
        *more: Stage[Any],
    ) -> Stage[Value]:
        """`whole` for a single piece, else `join(pieces, the values of their own stages, *more)`."""
        plan_of = self.piece

        def choose(pieces: Segments) -> Stage[Value]:
            if not pieces:
                return whole
            return Stage(
                f"joined {whole.name}",
                "",
                lambda *values: join(pieces, values[: len(pieces)], *values[len(pieces) :]),
                *(own(plan_of(each.start, each.end)) for each in pieces),
                *more,
                stored=False,
                identity=whole.key,
            )

        return Branch(f"recording's {whole.name}", choose, self.pieces, like=whole)


def _sheet_notes(spectra: Spectra, pieces: Segments, sheet: str) -> tuple[str, ...]:
    if not misses_the_silences(spectra.loudness, [each.start for each in pieces[1:]]):
        return ()
    return (f"{sheet} may not fit the sound: its tracks do not start at the silences.",)


def _piece_plan(
    song: Stage[Song],
    parameters: Parameters,
    whole: Frames,
    given_beats: Beats | None,
    saved_beats: Beats | None,
    start: float,
    end: float,
) -> PiecePlan:
    """The plan of one stretch, analysed as if it were the whole recording."""
    span = Span(float(start), float(end))
    excerpt = partial(Stage, stored=False, identity=repr(span))
    frames = Frames(
        excerpt("piece mono", "", span.cut_mono, whole.mono),
        excerpt("piece spectra", "", span.cut_spectra, whole.spectra),
        excerpt("piece cqt", "", span.cut_levels, whole.cqt, whole.spectra.part("loudness")),
        excerpt("piece duration", "", lambda: span.duration),
        span,
    )
    given, saved = (each and span.cut_beats(each) for each in (given_beats, saved_beats))
    return PiecePlan(song, parameters, frames, frames.beats(parameters, given, saved))
