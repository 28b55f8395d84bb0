"""The beats that a caller hands to an analysis: a file, a folder of them, a Beats or plain times."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.annotations.plausibility import beats_length_warning
from msa_gui.errors import AnnotationError, ParameterError, cause_of
from msa_gui.files.matching import is_folder, mirrored
from msa_gui.formats import read_beats
from msa_gui.formats.reading.beats import beats_from
from msa_gui.formats.reading.entries import Entry
from msa_gui.formats.reading.source import Source

BeatSource = str | os.PathLike[str] | Beats | Sequence[float] | np.ndarray

# Best first. RWC has song.BEAT.TXT.
_ENDINGS = (".beats", ".beat.txt", ".jams", ".json", ".svl", ".csv", ".tsv", ".txt", ".mid", ".midi", ".lab")
_LISTED = "the list of beats"


@dataclass(frozen=True)
class OwnBeats:
    """The user's beats, and the file that they came from."""

    beats: Beats
    path: Path | None = None

    def warnings(self, duration: float) -> tuple[str, ...]:
        """Raises AnnotationError where they are of no use for a song of this length."""
        if (self.beats.times < duration).sum() < 2:
            name = self.path or _LISTED
            raise AnnotationError(f"Cannot use {name}: fewer than two of its beats are in this song.")
        warning = beats_length_warning(
            self.path.name if self.path else _LISTED.capitalize(), self.beats, duration
        )
        return (warning,) if warning else ()


def own_beats(source: BeatSource, song: Path) -> OwnBeats:
    if isinstance(source, Beats):
        return OwnBeats(_checked(source))
    if not isinstance(source, str | os.PathLike):
        return OwnBeats(_from_times(source))
    if not is_folder(source):
        return OwnBeats(read_beats(source), Path(source))
    try:
        candidates = mirrored(song, Path(source), _ENDINGS)
    except OSError as error:
        raise AnnotationError(f"Cannot read the folder {source}: {cause_of(error)}.") from error
    failures = []
    for path in candidates:
        try:
            return OwnBeats(read_beats(path), path)
        except AnnotationError as error:
            if path.suffix.lower() == _ENDINGS[0]:  # any other may rightly hold sections
                raise
            failures.append(f" {error}")
    raise AnnotationError(f"There are no beats for {song.name} in {source}.{''.join(failures[:1])}")


def _numbers(values: object) -> np.ndarray:
    try:
        numbers = np.asarray(values, float)
        if numbers.ndim != 1:
            raise ValueError
    except (TypeError, ValueError):
        raise ParameterError("beats must be a path, a Beats or a sequence of times in seconds.") from None
    return numbers


def _from_times(times: object) -> Beats:
    """Held to the same rules as a file's."""
    instants = [Entry(f"beat {n}", time, None, "") for n, time in enumerate(_numbers(times).tolist(), 1)]
    return beats_from(Source(Path(_LISTED)), instants)


def _checked(beats: Beats) -> Beats:
    times, positions = _numbers(beats.times), _numbers(beats.positions)
    _from_times(times)
    if not (np.diff(times) > 0).all():
        raise ParameterError("The times of the beats must rise.")
    if len(positions) != len(times) or not all(
        each >= 0 and each.is_integer() for each in positions.tolist()
    ):
        raise ParameterError("Each beat must have one position: 1 for a downbeat, 0 where it is unknown.")
    return replace(beats, times=times, positions=positions.astype(int))
