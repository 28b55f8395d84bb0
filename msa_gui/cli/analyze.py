"""`msa analyze`: its flags, and where each song's result goes."""

import argparse
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from msa_gui.annotations.text.labels import one_line
from msa_gui.cli.annotation_choice import format_by_ending, whole_number
from msa_gui.cli.chord_style import add_chord_options, check_chord_options, given_style
from msa_gui.cli.patterns import expanded, one_file
from msa_gui.cli.progress import report_batch, report_song
from msa_gui.document.project.file import is_project
from msa_gui.errors import ParameterError, WriteError
from msa_gui.files.matching import is_folder
from msa_gui.files.output_names import output_paths
from msa_gui.formats import FORMATS
from msa_gui.library.batch import BatchItem
from msa_gui.library.finding import find_songs
from msa_gui.pipeline.analysis import LevelChoice
from msa_gui.pipeline.methods import AFFINITY_METHODS
from msa_gui.pipeline.parameters import SPECS, Parameters, is_used_by
from msa_gui.terminal import output_file, warn

_MAY_SHARE_OUTPUT = ("lab", "chords", "key")  # each song's rows go under a comment with its path


def _parameter_type(name: str) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        try:
            return getattr(Parameters.from_mapping({name: text}), name)
        except ParameterError as error:
            raise argparse.ArgumentTypeError(str(error).removeprefix(f"{name} ")) from None

    return parse


def _level(text: str) -> LevelChoice:
    if text == "pieces":
        return "pieces"
    return None if text == "auto" else whole_number(text, 2, int(SPECS["max_level"].high))


def _add_parameters(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("parameters")
    for name, spec in SPECS.items():
        default = getattr(Parameters, name)
        shown = ",".join(map(str, default)) if isinstance(default, tuple) else default
        options: dict[str, Any] = {"type": _parameter_type(name)}
        if spec.kind == "switch":
            options, shown = {"action": argparse.BooleanOptionalAction}, "on" if default else "off"
        elif spec.kind == "choice":
            options["metavar"] = "|".join(map(str, spec.choices))
        else:
            options["metavar"] = {"features": "mfcc,chroma,atm", "weights": "A,B,C"}.get(spec.kind, "N")
        group.add_argument(
            "--" + name.replace("_", "-"),
            default=argparse.SUPPRESS,
            help=f"{spec.help} (default: {'auto' if shown is None else shown})",
            **options,
        )


def add_parser(subparsers: Any) -> None:
    parser = subparsers.add_parser(
        "analyze",
        help="find the sections or chords of songs",
        description="Find the sections of songs, or with --format their chords or key.",
        usage="msa analyze SONG|FOLDER... [options]",
        allow_abbrev=False,  # an abbreviation would break when a flag is added
    )
    parser.add_argument("inputs", nargs="+", type=expanded, metavar="SONG|FOLDER")
    parser.add_argument(
        "--level",
        type=_level,
        metavar="M|auto|pieces",
        help="how many section types, or the pieces of an album or concert (default: the suggested)",
    )
    parser.add_argument(
        "--beats",
        type=one_file,
        metavar="FILE|FOLDER",
        help="your own beats; in a folder, the file with each song's stem",
    )
    parser.add_argument("--names", action="store_true", help="write Verse, Chorus and so on, not letters")
    parser.add_argument(
        "--format",
        choices=[name for name, each in FORMATS.items() if each.writable],
        help="default: by the ending of -o, else lab",
    )
    parser.add_argument(
        "--annotator", type=one_line, default="", metavar="NAME", help="what JAMS and JSON call this analysis"
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("-o", "--output", type=output_file, metavar="FILE", help="default: standard output")
    where.add_argument("--out-dir", type=Path, metavar="DIR", help="write STEM.lab here for each song")
    parser.add_argument(
        "--jobs", type=partial(whole_number, low=1, high=256), default=1, metavar="N", help="songs at once"
    )
    parser.add_argument("--no-cache", action="store_true", help="neither read nor write earlier results")
    add_chord_options(parser, "put the chords and the key into JAMS too")
    _add_parameters(parser)
    parser.set_defaults(run=run)


def _parameters(args: argparse.Namespace) -> Parameters:
    given = {name: value for name, value in vars(args).items() if name in SPECS}
    level = args.level if isinstance(args.level, int) else 2
    finest = given.setdefault("max_level", max(level, Parameters.max_level))
    if level > finest:
        raise ParameterError(f"--level {args.level} is finer than --max-level {finest}.")
    parameters = Parameters(**given)
    if parameters.features and parameters.method not in AFFINITY_METHODS:
        print(f"--features has no effect on the method {parameters.method}.", file=sys.stderr)
    if parameters.form and not is_used_by(parameters.method, "form"):
        print(f"--form has no effect on the method {parameters.method}.", file=sys.stderr)
    return parameters


def run(args: argparse.Namespace) -> int:
    parameters = _parameters(args)
    inputs = [path for matches in args.inputs for path in matches]
    format_name = args.format or format_by_ending(args.output, inputs[0])
    check_chord_options(args, FORMATS[format_name])
    item = partial(
        BatchItem, parameters=parameters, beats=args.beats, level=args.level, names=args.names,
        format=format_name, cache=not args.no_cache, named=bool(args.output), annotator=args.annotator,
        chords=args.chords, style=given_style(args),
    )  # fmt: skip
    if any(map(is_project, inputs)) and (
        args.beats or args.no_cache or not SPECS.keys().isdisjoint(vars(args))
    ):
        warn("A project keeps its own beats and parameters, and uses the cache.")
    found = find_songs(inputs)
    songs = found.songs
    warn(*found.warnings)
    if args.beats and len(songs) > 1 and not is_folder(args.beats):
        raise ParameterError(f"Several songs need a folder of beats, and {args.beats} is not one.")
    if len(inputs) == 1 and not is_folder(inputs[0]) and not args.out_dir:
        return report_song(item(songs[0], args.output))

    outputs: list[Path | None] = [args.output] * len(songs)
    if args.out_dir:
        try:
            args.out_dir.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise WriteError(f"Cannot make the folder {args.out_dir}: {error.strerror}.") from error
        outputs = [*output_paths(songs, args.out_dir, FORMATS[format_name].suffix)]
    elif len(songs) > 1 and (args.output or format_name not in _MAY_SHARE_OUTPUT):
        raise ParameterError("Several songs cannot share one file: give --out-dir.")
    return report_batch([item(*pair) for pair in zip(songs, outputs, strict=True)], found.failures, args.jobs)
