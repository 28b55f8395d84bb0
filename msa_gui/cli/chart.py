"""`msa chart`: a song's form and chords on a page. The only command to load Qt, and only when it runs."""

import argparse
from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.arrangement import arranged_annotation
from msa_gui.audio.tags import Tags, tag_warnings
from msa_gui.chart.content import chart_of
from msa_gui.cli.annotation_choice import at_level
from msa_gui.cli.chord_style import add_chord_style, chord_style, given_style
from msa_gui.cli.patterns import one_file
from msa_gui.document.document import Document
from msa_gui.document.opening import open_file
from msa_gui.document.project.file import is_project
from msa_gui.errors import MsaError, ParameterError, ProjectError
from msa_gui.library.export_content import open_project_with_song
from msa_gui.pipeline.export import check_output
from msa_gui.terminal import output_file, warn


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "chart",
        help="draw a song's form and chords on a page",
        description="Draw a chart of a song's sections and chords, or a project's, to print or hand out.",
        allow_abbrev=False,
    )
    parser.add_argument("input", metavar="SONG|PROJECT", type=one_file)
    parser.add_argument(
        "-o", "--output", metavar="FILE", type=_chart_file, required=True, help="ending in .pdf, .svg or .png"
    )
    parser.add_argument("--title", metavar="TEXT", help="default: the project's, the song's tag, or its name")
    parser.add_argument("--artist", metavar="TEXT", help="default: the project's, or the song's tag")
    parser.add_argument("--level", metavar="M", type=int, help="a level of the analysis to draw instead")
    parser.add_argument("--no-phrases", action="store_true", help="leave the phrases out")
    parser.add_argument("--paper", type=str.lower, choices=("a4", "letter"), help="default: the locale's")
    parser.add_argument("--no-chords", action="store_true", help="leave the chords and the key out")
    parser.add_argument("--arrangement", action="store_true", help="draw a project's arrangement instead")
    add_chord_style(parser, "A project's own transposition and capo are the default.")
    parser.set_defaults(run=run)


def _chart_file(text: str) -> Path:
    if (path := output_file(text)).suffix.lower() not in (".pdf", ".svg", ".png"):
        raise argparse.ArgumentTypeError(f"{text} must end in .pdf, .svg or .png")
    return path


def _open(path: Path, *, with_chords: bool) -> tuple[Document, bool]:
    """And whether its chords can be found. A project without its song still has its form."""
    if not (with_chords and is_project(path)):
        return open_file(path), with_chords
    try:
        return open_project_with_song(path), True
    except ProjectError as error:
        document = open_file(path)
        warn(f"{error} The chart has no chords.")
        return document, False


def run(args: argparse.Namespace) -> int:
    if args.no_chords and (options := given_style(args)):
        raise ParameterError(f"--{next(iter(options))} is for chords, which --no-chords leaves out.")
    check_output(args.output, args.input)
    try:
        from msa_gui.chart import output
    except ImportError as error:
        raise MsaError(f"Cannot start Qt, which draws the chart ({error}): see docs/install.md.") from error
    document, with_chords = _open(args.input, with_chords=not args.no_chords)
    warn(*document.warnings)
    if not document.sections:
        raise MsaError(f"Cannot chart {args.input}: it holds no sections.")
    given = {key: text for key in Tags._fields if (text := getattr(args, key)) is not None}
    tags = document.tags._replace(**given)
    if args.title is None and document.work.title is None:
        warn(*tag_warnings(document.source.path))
    annotation = at_level(args.input, document.annotation(chords=with_chords), args.level)
    annotation = replace(annotation, chord_style=chord_style(args, annotation.chord_style))
    if args.arrangement:
        if not document.work.arrangement:
            raise MsaError(f"Cannot chart the arrangement of {args.input}: it holds none.")
        annotation = arranged_annotation(document.work.arrangement, annotation)
    if annotation.chords and not annotation.chords.has_chords and given_style(args):
        warn(f"No chords were found in {args.input}.")
    chart = chart_of(annotation, tags, phrases=not args.no_phrases)
    output.start_without_display()
    warn(output.write_chart(chart, args.output, output.PAPERS[args.paper or output.default_paper()]))
    return 0
