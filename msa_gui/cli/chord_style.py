"""The options that say how chords are written, for the commands that write something to play from."""

import argparse
from dataclasses import fields, replace
from functools import partial
from typing import Any

from msa_gui.annotations.chords.symbols import HIGHEST_FRET, NOTATIONS, ChordStyle
from msa_gui.cli.annotation_choice import whole_number
from msa_gui.errors import ParameterError
from msa_gui.formats import FORMATS, Format

_OCTAVE = 12


def add_chord_style(parser: argparse.ArgumentParser, description: str | None = None) -> None:
    group = parser.add_argument_group("how chords are written", description)
    group.add_argument(
        "--transpose",
        metavar="N",
        type=partial(whole_number, low=-_OCTAVE, high=_OCTAVE),
        help="semitones up, or with a minus down",
    )
    group.add_argument(
        "--capo",
        metavar="FRET",
        type=partial(whole_number, low=0, high=HIGHEST_FRET),
        help="write the shapes to play with a capo there",
    )
    group.add_argument(
        "--notation", type=str.lower, choices=NOTATIONS, help="letters, Roman numerals or Nashville numbers"
    )


def add_chord_options(parser: argparse.ArgumentParser, chords_help: str) -> None:
    """For a command that writes any format."""
    parser.add_argument("--chords", action="store_true", help=chords_help)
    styled = " and ".join(each.name for each in FORMATS.values() if each.has_chord_style)
    add_chord_style(parser, f"For {styled}. The other formats are at sounding pitch.")


def check_chord_options(args: argparse.Namespace, kind: Format) -> None:
    """An option that the format would ignore is refused."""
    if args.chords and not kind.may_hold_chords:
        raise ParameterError(
            f"The format {kind.name} has no place for --chords: use jams, or --format chords."
        )
    if (given := given_style(args)) and not kind.has_chord_style:
        styled = " or ".join(each.name for each in FORMATS.values() if each.has_chord_style)
        raise ParameterError(f"--{next(iter(given))} is for {styled}, and not for the format {kind.name}.")


def given_style(args: argparse.Namespace) -> dict[str, Any]:
    """The fields of `ChordStyle` whose options were given."""
    names = (each.name for each in fields(ChordStyle))
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def chord_style(args: argparse.Namespace, saved: ChordStyle | None = None) -> ChordStyle:
    """An option that is left out keeps the project's `saved` choice."""
    return replace(saved or ChordStyle(), **given_style(args))
