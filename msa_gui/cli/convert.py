"""`msa convert`: write an annotation file, or the sections or chords of a project, in another format."""

import argparse
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from msa_gui.annotations.model import Annotation, for_export
from msa_gui.annotations.phrases import all_phrases
from msa_gui.annotations.plausibility import chords_length_warning
from msa_gui.annotations.text.labels import one_line
from msa_gui.annotations.words import plural
from msa_gui.cli.annotation_choice import at_level, choose, format_by_ending, song_duration, warn_of_length
from msa_gui.cli.chord_style import add_chord_options, check_chord_options, chord_style
from msa_gui.cli.patterns import one_file
from msa_gui.cli.song_link import linked, song_length
from msa_gui.document.opening import open_project
from msa_gui.document.project.file import is_project
from msa_gui.errors import AnnotationError, WriteError
from msa_gui.files.replacing import copy_remark
from msa_gui.formats import FORMATS, Content, Format, content_of, read_annotations, read_beats, read_chords
from msa_gui.formats.chord_lab import song_stem
from msa_gui.formats.reading.choices import readable
from msa_gui.formats.reading.chord_labels import are_chords_or_keys
from msa_gui.library.export_content import ExportContent, open_project_with_song
from msa_gui.pipeline.export import check_output, export, pointing_to
from msa_gui.terminal import output_file, print_bytes, warn


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    parser = subparsers.add_parser(
        "convert",
        help="write an annotation or a project in another format",
        description="Read a project, or an annotation in any known format, and write it in another.",
    )
    writable = [each.name for each in FORMATS.values() if each.writable]
    parser.add_argument(
        "input",
        metavar="ANNOTATION|PROJECT",
        type=one_file,
        help="an annotation's content decides its format",
    )
    parser.add_argument("-o", "--output", metavar="FILE", type=output_file, help="default: standard output")
    parser.add_argument(
        "--format",
        metavar="NAME",
        choices=writable,
        help=f"{', '.join(writable)} (default: by the ending of -o, else lab)",
    )
    parser.add_argument("--list", action="store_true", help="list the file's annotations instead")
    parser.add_argument(
        "--annotation", metavar="WHICH", help="a number or words from --list (default: the first)"
    )
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--level", metavar="M", type=int, help="the level to take from a hierarchy")
    which.add_argument("--phrases", action="store_true", help="write the phrases instead of the sections")
    which.add_argument("--pieces", action="store_true", help="write the pieces of a long recording instead")
    parser.add_argument("--names", action="store_true", help="write a project's suggested names, not letters")
    parser.add_argument(
        "--by-type", action="store_true", help="write one label for each type, such as Verse for Verse 2"
    )
    parser.add_argument(
        "--annotator", metavar="NAME", type=one_line, help="who made the sections, for JAMS and JSON"
    )
    parser.add_argument(
        "--duration", metavar="TIME", type=song_duration, help="the song's, to end a list with no End row"
    )
    parser.add_argument("--beats", metavar="FILE", type=one_file, help="beats for the bars and the tempo map")
    parser.add_argument(
        "--audio", metavar="NAME", help="the song's file, for its path, sample rate or length"
    )
    add_chord_options(parser, "put the chords and the key into JAMS too, or list those of a file")
    # Short for --names before there was --notation.
    parser.add_argument("--n", dest="names", action="store_true", help=argparse.SUPPRESS)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    if args.list:
        of_chords = not is_project(args.input) and (args.chords or _content(args.input) == "chords")
        _list(_read(args, read_chords if of_chords else _read_spans)[0])
        return 0
    format_name = args.format or format_by_ending(args.output, args.input)
    check_chord_options(args, FORMATS[format_name])
    annotation = _only_beats(args) if format_name == "beats" else _annotation(args, FORMATS[format_name])
    if args.output:
        check_output(args.output, args.input, args.beats)
    elif format_name == "midi" and sys.stdout.isatty():
        raise WriteError("Cannot write MIDI to a terminal: name a file with -o.")
    if args.annotator is not None:
        annotation = replace(annotation, annotator=args.annotator)
    exported = export(annotation, format_name, args.output, own=is_project(args.input), by_type=args.by_type)
    if args.output:
        warn(copy_remark(args.output, exported.backup))
    else:
        print_bytes(exported.content)
    warn(exported.caveat, exported.misread and f"{exported.misread} Add --by-type to avoid that.")
    return 0


def _content(path: Path) -> Content:
    return content_of(path) if path.is_file() else "sections"  # a pipe can be read only once


def _read_spans(path: Path, *, duration: float | None) -> list[Annotation]:
    """In a file without sections, the chords or keys stand in for them."""
    try:
        return read_annotations(path, duration=duration, with_flawed=True, any_labels=True)
    except AnnotationError:
        if _content(path) != "chords":
            raise
    return [
        replace(each, segments=each.chords.chords or each.chords.keys, chords=None) if each.chords else each
        for each in read_chords(path, duration=duration)
    ]


def _read(
    args: argparse.Namespace, read: Callable[..., list[Annotation]]
) -> tuple[list[Annotation], float | None]:
    """With the song's duration. The song is decoded for it only where the file cannot do without."""
    if is_project(args.input):
        return [_saved(args)], None
    try:
        return read(args.input, duration=args.duration), args.duration
    except AnnotationError:
        if args.duration or not args.input.is_file() or not (duration := song_length(args.input, args.audio)):
            raise
    return read(args.input, duration=duration), duration


def _saved(args: argparse.Namespace, kind: Format = FORMATS["lab"]) -> Annotation:
    needs_song = kind.needs_chords or (args.chords and kind.may_hold_chords)
    document = (open_project_with_song if needs_song else open_project)(args.input)
    warn(*document.warnings)
    annotation = ExportContent(document, kind, names=args.names, chords=args.chords).complete()
    source = "my sections" if annotation.edited else "analysis"
    return replace(pointing_to(document.source.path, annotation, args.output), source=source)


def _list(annotations: list[Annotation]) -> None:
    for number, each in enumerate(annotations, 1):
        levels = f", levels {' '.join(map(str, sorted(each.hierarchy.levels)))}" if each.hierarchy else ""
        name, content = "sections", f"{len(each.segments)} sections{levels}"
        if track := each.chords:
            name = "chords" if track.chords else "key"
            content = f"{plural(len(track.chords), 'chord')}, {plural(len(track.keys), 'key')}"
        print(f"{number}\t{each.source or name}\t{each.flaw or content}")


def _only_beats(args: argparse.Namespace) -> Annotation:
    if is_project(args.input) and not args.beats:
        return _saved(args)
    beats = read_beats(args.beats or args.input)
    return Annotation((), float(beats.times[-1]), beats=beats)


def _annotation(args: argparse.Namespace, kind: Format) -> Annotation:
    if is_project(args.input):
        annotation = _saved(args, kind)
        if annotation.segments or not kind.needs_chords:
            annotation = _sections(args, annotation, None)
    elif kind.needs_chords or (kind.may_hold_chords and _content(args.input) == "chords"):
        annotation = _chords(args, kind)
    else:
        annotations, duration = _read(args, _read_spans)
        chosen = choose(args.input, annotations, args.annotation, "--annotation")
        annotation = _sections(args, chosen, duration)
        if args.chords:
            annotation = _with_own_chords(args, annotation)
    annotation = replace(
        annotation,
        beats=read_beats(args.beats) if args.beats else annotation.beats,
        chord_style=chord_style(args, annotation.chord_style),
    )
    if kind.refers_to_audio and (args.audio or not is_project(args.input)):
        annotation = linked(annotation, args.input, args.audio, args.output, tagged=kind.has_credits)
    return replace(annotation, title=annotation.title or song_stem(args.input))


def _chords(args: argparse.Namespace, kind: Format) -> Annotation:
    """A lead sheet takes the file's first sections as well, if it has any."""
    annotations, duration = _read(args, read_chords)
    chosen = choose(args.input, annotations, args.annotation, "--annotation")
    if duration and chosen.chords:
        warn(chords_length_warning(args.input.name, chosen.chords, duration))
    if kind.has_chord_style and _content(args.input) == "both":
        sections = _sections(args, read_annotations(args.input, duration=duration)[0], duration)
        return replace(chosen, segments=sections.segments, hierarchy=sections.hierarchy)
    return chosen


def _with_own_chords(args: argparse.Namespace, sections: Annotation) -> Annotation:
    """Those of the sections' annotator, or else the file's first."""
    if _content(args.input) != "both":
        raise AnnotationError(f"Cannot convert {args.input} with --chords: it holds only sections.")
    every = readable(read_chords(args.input, duration=sections.duration))
    found = next((each for each in every if each.annotator == sections.annotator), every[0])
    warn(*found.warnings)
    return replace(
        sections, chords=found.chords, chords_by=found.chords_by, keys_by=found.keys_by,
        chord_annotator=found.annotator,
    )  # fmt: skip


def _sections(args: argparse.Namespace, chosen: Annotation, duration: float | None) -> Annotation:
    whole = at_level(args.input, chosen, args.level)
    levels = chosen.hierarchy.levels if chosen.hierarchy else {}
    is_stated = args.level or args.phrases or args.pieces or chosen.parameters or chosen.edited
    if len(levels) > 2 and not is_stated and chosen.segments == levels[min(levels)]:
        warn(f"{args.input} holds {len(levels)} levels; using the coarsest. Choose another with --level.")
    if chosen.edited and not whole.edited:  # a level of the analysis is not the annotator's work
        whole = replace(whole, annotator="", blind=False)
    annotation = _wanted_part(args, whole)
    if not are_chords_or_keys(args.input, whole.segments):
        warn_of_length(args.input, whole, duration)
    return annotation


def _wanted_part(args: argparse.Namespace, annotation: Annotation) -> Annotation:
    what, segments = "sections", annotation.segments
    if args.phrases:
        what, segments = "phrases", all_phrases(segments)
    elif args.pieces:
        pieces = annotation.hierarchy.pieces if annotation.hierarchy else ()
        what, segments = "pieces", for_export(pieces, names=True)
    elif annotation.hierarchy and all_phrases(segments) in annotation.hierarchy.levels.values():
        segments = tuple(replace(each, phrases=()) for each in segments)  # one level is what was asked for
    if not segments:
        raise AnnotationError(f"Cannot convert {args.input}: it holds no {what}.")
    return replace(annotation, segments=segments)
