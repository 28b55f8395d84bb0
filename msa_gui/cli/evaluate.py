"""`msa evaluate`: score an estimate against a reference, or a folder of each."""

import argparse
import json
import sys
from collections import Counter
from pathlib import Path

from msa_gui.annotations.model import Annotation
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.text.times import LONGEST_SECONDS
from msa_gui.audio.decode import AUDIO_SUFFIXES
from msa_gui.cli.annotation_choice import at_level, choose, song_duration, warn_of_length, with_own_levels
from msa_gui.cli.patterns import one_file
from msa_gui.errors import AnnotationError, cause_of
from msa_gui.files.matching import files_by_song, partners
from msa_gui.formats import (
    ONLY_FOR_SECTIONS,
    SECTION_ENDINGS,
    USUAL_ENDINGS,
    content_of,
    read_annotations,
)
from msa_gui.formats.chord_lab import has_chord_ending
from msa_gui.scoring.paper_measures import (
    BEST_LEVEL,
    K_ERROR,
    ORACLE_NAMES,
    is_count,
    k_scores,
    oracle_scores,
    statistics,
)
from msa_gui.scoring.scores import HEADLINE_NAMES, score

_SONG_COLUMNS = dict(zip(("F@0.5", "F@3.0", "Pairwise"), HEADLINE_NAMES, strict=True))
_SONG_COLUMNS |= {"K error": K_ERROR, "Best fit": BEST_LEVEL, "Oracle PW": ORACLE_NAMES[2]}  # with --full
_NAME_WIDTH = 26
_REMARKS = {"NCE Over": " (So)", "NCE Under": " (Su)"}


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "evaluate",
        help="score an annotation against a reference",
        description="Score an estimate against a reference: two files, or two folders paired by stem.",
    )
    parser.add_argument("reference", metavar="REFERENCE", type=one_file)
    parser.add_argument("estimate", metavar="ESTIMATE", type=one_file)
    parser.add_argument("--json", action="store_true", help="print JSON, with every score of every song")
    parser.add_argument(
        "--full",
        action="store_true",
        help="add what the papers report: the error in the number of types K, the best level for each song, "
        "and over folders the standard deviation, best and worst",
    )
    for side in ("reference", "estimate"):
        parser.add_argument(
            f"--{side}-annotation",
            metavar="WHICH",
            help=f"where the {side} holds several: a number or words from `msa convert --list`",
        )
    parser.add_argument(
        "--level", metavar="M", type=int, help="the level of the estimate's hierarchy to score"
    )
    parser.add_argument(
        "--duration",
        metavar="TIME",
        type=song_duration,
        help="the song's, to end a reference with no End row",
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    folders = [path.is_dir() for path in (args.reference, args.estimate)]
    if all(folders):
        return _run_on_folders(args)
    if any(folders):
        other = args.estimate if folders[0] else args.reference
        if not other.exists():
            raise AnnotationError(f"Cannot read {other}: there is no such folder.")
        print("Give two files or two folders, not one of each.", file=sys.stderr)
        return 2
    scores = _score_files(args.reference, args.estimate, args)
    print(json.dumps(scores, indent=2) if args.json else _table({"": scores}))
    return 0


def _score_files(reference_path: Path, estimate_path: Path, args: argparse.Namespace) -> dict[str, float]:
    references = read_annotations(reference_path, duration=args.duration, with_flawed=True)
    reference = choose(reference_path, references, args.reference_annotation, "--reference-annotation")
    estimates = read_annotations(estimate_path, duration=reference.duration, with_flawed=True)
    estimate = choose(estimate_path, estimates, args.estimate_annotation, "--estimate-annotation")
    estimate = at_level(estimate_path, estimate, args.level)
    warn_of_length(reference_path, reference, args.duration or _stated_duration(estimate))
    known = "the song" if args.duration else f"the reference {reference_path.name}"
    warn_of_length(estimate_path, estimate, args.duration or reference.duration, known)
    try:
        scores = score(with_own_levels(reference), with_own_levels(estimate))
    except AnnotationError as error:
        raise AnnotationError(f"Cannot score against {reference_path}: it is too short.") from error
    if args.full:
        scores |= k_scores(reference.segments, estimate.segments)
        if estimate.hierarchy and not estimate.edited:
            scores |= oracle_scores(reference.segments, estimate.hierarchy)
    return scores


def _stated_duration(annotation: Annotation) -> float | None:
    """Our own results know how long their song is."""
    return annotation.duration if annotation.parameters else None


def _run_on_folders(args: argparse.Namespace) -> int:
    references, estimates = _annotation_files(args.reference), _annotation_files(args.estimate)
    songs: dict[str, dict[str, float]] = {}
    failures: dict[str, str] = {}
    paired = partners(references, estimates, AUDIO_SUFFIXES)
    uses = Counter(each for found in paired.values() for each in found)
    for stem, paths in references.items():
        try:
            if found := paired.get(stem):
                if len(found) > 1 or uses[found[0]] > 1:
                    names = " or ".join(estimates[each][0].name for each in found)
                    cause = f"{names} may be another song's, so give the two files one name"
                    raise AnnotationError(f"Cannot tell which estimate is for {paths[0]}: {cause}.")
                songs[stem] = _score_files(_preferred(paths), _preferred(estimates[found[0]]), args)
            elif _holds_sections(paths[0]):
                failures[stem] = f"There is no estimate for {paths[0]} in {args.estimate}."
        except AnnotationError as error:
            failures[stem] = str(error)
    for stem in sorted(estimates.keys() - uses.keys()):
        if _holds_sections(estimates[stem][0]):
            print(f"Skipped {estimates[stem][0]}: it has no reference.", file=sys.stderr)
    for message in failures.values():
        print(message, file=sys.stderr)
    if not songs:
        raise AnnotationError(f"No song could be scored from {args.reference} and {args.estimate}.")
    summary = {kind: each for kind, each in statistics(songs.values()).items() if args.full or kind == "mean"}
    if args.json:
        print(json.dumps(summary | {"songs": songs, "failures": failures}, indent=2))
    else:
        heading = f"Mean of {len(songs)} out of {len(songs) + len(failures)} songs"
        print(f"{_song_table(songs)}\n\n{heading}\n{_table(summary)}")
    return 1 if failures else 0


def _annotation_files(folder: Path) -> dict[str, list[Path]]:
    """By song, without audio, beats or chords."""
    try:
        found = files_by_song(folder, SECTION_ENDINGS)
    except OSError as error:
        raise AnnotationError(f"Cannot read {folder}: {cause_of(error)}.") from error
    return {stem: kept for stem, paths in found.items() if (kept := list(filter(_is_candidate, paths)))}


def _is_candidate(path: Path) -> bool:
    if has_chord_ending(path) and content_of(path) == "chords":
        return False
    return path.suffix.lower() in USUAL_ENDINGS or _holds_sections(path)


def _preferred(paths: list[Path]) -> Path:
    if len(paths) > 1:
        print(f"Using {paths[0]}, not {' or '.join(path.name for path in paths[1:])}.", file=sys.stderr)
    return paths[0]


def _holds_sections(path: Path) -> bool:
    """A text file or table may be a README or a song list, and a MIDI file the music itself."""
    if path.suffix.lower() in ONLY_FOR_SECTIONS:
        return True
    try:
        read_annotations(path, duration=None if path.suffix.lower() in USUAL_ENDINGS else LONGEST_SECONDS)
    except AnnotationError:
        return False
    return True


def _figure(name: str, scores: dict[str, float], width: int) -> str:
    if name not in scores:
        return " " * width
    return f"{round(scores[name], 1):{width}g}" if is_count(name) else f"{scores[name]:{width}.3f}"


def _table(columns: dict[str, dict[str, float]]) -> str:
    """A row for each measure. A single column has no title."""
    first, *others = columns.values()
    width = max(_NAME_WIDTH, *map(len, first))
    lines = [" " * (width - 3) + "".join(f"{title:>10}" for title in columns)] if others else []
    for name in first:
        figures = _figure(name, first, 7) + "".join(_figure(name, each, 10) for each in others)
        lines.append(f"{name + _REMARKS.get(name, ''):<{width}}{figures}".rstrip())
    return "\n".join(lines)


def _song_table(songs: dict[str, dict[str, float]]) -> str:
    heading = "Song (trimmed boundaries)"
    width = max(map(len, [heading, *songs]))
    columns = {
        title: name for title, name in _SONG_COLUMNS.items() if any(name in each for each in songs.values())
    }
    lines = [heading.ljust(width) + "".join(f"{title:>10}" for title in columns)]
    for stem, scores in songs.items():
        figures = "".join(_figure(name, scores, 10) for name in columns.values())
        lines.append((one_line(stem).ljust(width) + figures).rstrip())
    return "\n".join(lines)
