"""`msa fit` and `msa loop`: a song at another length, and its seamless loops."""

import argparse

from msa_gui.annotations.arrangement import Passages
from msa_gui.annotations.text.times import seconds_text
from msa_gui.cli.patterns import one_file
from msa_gui.terminal import output_file, warn

_LENGTH = "SECONDS|M:SS"


def add_parser(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    fit = subparsers.add_parser(
        "fit",
        help="shorten or lengthen a song, by jumping between its bars",
        description="Edit a song to within 3 s of a length, keeping its beginning and ending. Prints the "
        "passages used, one to a line: start and end in the song, in seconds, separated by a tab.",
        allow_abbrev=False,
    )
    loop = subparsers.add_parser(
        "loop",
        help="find a song's seamless loops",
        description="Print a song's loops, the best first: start and end in seconds, separated by a tab.",
        allow_abbrev=False,
    )
    outputs = {
        fit: "write the audio: .wav, .flac, .mp3, .ogg or .m4a",
        loop: "write the song up to the best loop's end, tagged for games: .wav, .flac or .ogg",
    }
    for parser, output in outputs.items():
        parser.add_argument("input", metavar="SONG|PROJECT", type=one_file)
        parser.add_argument("-o", "--output", metavar="FILE", type=output_file, help=output)
        parser.add_argument("--no-cache", action="store_true", help="neither read nor write earlier results")
    fit.add_argument("--length", metavar=_LENGTH, help="default: a project's own arrangement")
    ending = fit.add_mutually_exclusive_group()
    ending.add_argument("--exact", action="store_true", help="reach the length by changing speed up to 5%%")
    ending.add_argument("--fade", action="store_true", help="fade out at the length, without the ending")
    loop.add_argument("--shortest", metavar=_LENGTH, help="default: 15 s, or a third of a shorter song")
    fit.set_defaults(run=_fit)
    loop.set_defaults(run=_loop)


def _report(passages: Passages, warnings: tuple[str, ...]) -> int:
    warn(*warnings)
    for start, end in passages:
        print(f"{seconds_text(start)}\t{seconds_text(end)}")
    return 0


def _fit(args: argparse.Namespace) -> int:
    from msa_gui.library.arranging import fit

    found = fit(
        args.input, args.length, args.output, exact=args.exact, fade=args.fade, cache=not args.no_cache
    )
    return _report(found.passages, found.warnings)


def _loop(args: argparse.Namespace) -> int:
    from msa_gui.library.arranging import loop

    found = loop(args.input, args.output, shortest=args.shortest, cache=not args.no_cache)
    return _report(found.passages, found.warnings)
