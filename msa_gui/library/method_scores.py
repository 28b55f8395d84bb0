"""Every method's scores against a song's reference, their means over a folder, and the table as CSV."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean

from msa_gui.annotations.model import Hierarchy, Segments
from msa_gui.document.document import Document
from msa_gui.document.opening import new_project
from msa_gui.formats.csv_rows import csv_bytes, spreadsheet_cell
from msa_gui.library.batch import failure_text
from msa_gui.library.references import ReferencePlace
from msa_gui.pipeline.methods import METHODS
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile
from msa_gui.scoring.scores import HEADLINE_NAMES, HeadlineScores, best_level, level_scores


@dataclass(frozen=True)
class LevelScore:
    """The scores of one level of a hierarchy."""

    level: int
    scores: HeadlineScores


@dataclass(frozen=True)
class MethodScore:
    """At the level that the method suggests, and at the one that fits the reference best."""

    suggested: LevelScore
    best: LevelScore

    def at(self, best: bool) -> LevelScore:
        return self.best if best else self.suggested


@dataclass(frozen=True)
class SongScores:
    """No methods for a song that has no reference or cannot be scored."""

    methods: Mapping[str, MethodScore] = field(default_factory=dict)
    reference: str = ""
    trouble: str = ""  # why it cannot be scored, or why its scores are in doubt


def method_score(reference: Segments, hierarchy: Hierarchy) -> MethodScore:
    scores = level_scores(reference, hierarchy)
    levels = (hierarchy.suggested, best_level(scores, hierarchy.suggested))
    return MethodScore(*(LevelScore(m, scores[m]) for m in levels))


def score_song(song: Path, parameters: Parameters, references: ReferencePlace) -> SongScores:
    """As `msa analyze` and `msa evaluate` would, so without the user's corrections."""
    try:
        if not references.candidates(song):
            return SongScores()
        source, document = SongFile(song), Document()
        document.open(source, new_project(source, parameters))
        reference = references.find(song, document.duration)
        if not reference.segments:
            return SongScores(trouble=reference.warning)
        hierarchies = {name: source.runner.get(document.hierarchy_stage(name)) for name in METHODS}
        methods = {name: method_score(reference.segments, each) for name, each in hierarchies.items()}
        return SongScores(methods, reference.title, reference.warning)
    except Exception as error:  # one odd song must not stop the rest
        return SongScores(trouble=failure_text(song, error))


def mean_scores(songs: Sequence[SongScores], method: str, best: bool) -> HeadlineScores | None:
    scores = [song.methods[method].at(best).scores for song in songs if method in song.methods]
    return HeadlineScores(*map(fmean, zip(*scores, strict=True))) if scores else None


def scores_csv(
    shown: tuple[str, SongScores] | None, folder: Mapping[str, SongScores], songs: int, *, best: bool
) -> bytes:
    """The open song's rows, the means over a folder of so many `songs`, and each song's rows."""
    choice = "best fit" if best else "suggested"

    def figures(scores: HeadlineScores) -> list[str]:
        return [f"{each:.6f}" for each in scores]

    def rows(kind: str, name: str, song: SongScores) -> Iterator[list[object]]:
        names = [spreadsheet_cell(name), spreadsheet_cell(song.reference)]
        for method, score in song.methods.items():
            yield [kind, *names, method, choice, score.at(best).level, *figures(score.at(best).scores)]

    scored = [song for song in folder.values() if song.methods]
    table = list(rows("open song", *shown)) if shown else []
    for method in METHODS:
        if means := mean_scores(scored, method, best):
            table.append(["mean", f"{len(scored)} of {songs} songs", "", method, choice, "", *figures(means)])
    for name, song in folder.items():
        table += rows("song", name, song)
    return csv_bytes(("row", "song", "reference", "method", "level", "m", *HEADLINE_NAMES), table)
