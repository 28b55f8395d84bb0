"""The entry point of `msa-gui`. Qt is imported only once there is a display to use."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from msa_gui.document.tasks import Priority, Task, TaskRunner
from msa_gui.errors import MsaError
from msa_gui.files.folders import PROJECT_SUFFIX
from msa_gui.files.matching import is_folder
from msa_gui.terminal import exit_status, prepare_streams, print_bytes, warn
from msa_gui.ui.process import configure_process, return_free_memory
from msa_gui.version import VERSION

if TYPE_CHECKING:
    from msa_gui.pipeline.song_file import SongFile

_ERROR_ICON = 0x10


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="msa-gui", description="See, hear, correct and export the form of a song.", allow_abbrev=False
    )
    what = parser.add_mutually_exclusive_group()
    what.add_argument("path", nargs="?", type=Path, metavar="SONG|PROJECT|FOLDER")
    what.add_argument("--demo", action="store_true", help="play a short song with a known form")
    parser.add_argument(
        "--screenshot", type=Path, metavar="FILE.png", help="when the analysis ends, save the window and exit"
    )
    parser.add_argument("--version", action="version", version=f"msa-gui {VERSION}")
    return parser.parse_args(argv)


def has_display() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return named or sys.platform in ("darwin", "win32")


def _complain(text: str) -> None:
    print(text, file=sys.stderr)
    if sys.platform == "win32" and sys.__stderr__ is None:  # under pythonw nobody sees that
        import ctypes

        ctypes.windll.user32.MessageBoxW(None, text, "msa-gui", _ERROR_ICON)


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        _complain(f"{self.format_usage()}{self.prog}: error: {message}")
        sys.exit(2)


def _without_a_window(path: Path | None) -> int:
    prepare_streams()
    return exit_status(lambda: _print_sections(path))


def _print_sections(path: Path | None) -> int:
    from msa_gui.audio.demo import demo_file
    from msa_gui.document.opening import open_file
    from msa_gui.pipeline.export import export

    if path and is_folder(path):
        raise MsaError(f"There is no display to list {path} on. Use: msa analyze FOLDER --out-dir LABELS")
    name = path.name if path else "the demo song"
    warn(f"There is no display to open a window on, so here are the sections of {name}.")
    document = open_file(path or demo_file())
    warn(*document.warnings)
    print_bytes(export(document.annotation(), "lab", None).content)
    return 0


def prepare(path: Path | None) -> tuple[TaskRunner, "SongFile | None"]:
    """A song on the command line is the first task, which runs while Qt is imported."""
    configure_process()
    tasks = TaskRunner()
    tasks.after_work = return_free_memory
    if not (path and os.path.isfile(path)) or path.suffix.lower() == PROJECT_SUFFIX:  # noqa: PTH113 - never raises
        return tasks, None
    from msa_gui.pipeline.song_file import SongFile

    source = SongFile(path, playable=True)
    tasks.start(Task(Priority.PREFETCH, source.prefetch))
    return tasks, source


def main(argv: Sequence[str] | None = None) -> int:
    args = _parse(argv)
    if not has_display():
        if not args.screenshot:
            return _without_a_window(args.path)
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    tasks, source = prepare(args.path)
    try:
        from msa_gui.ui.application import run
    except ImportError as error:
        advice = (
            "packaging/setup.sh installs what it needs" if sys.platform == "linux" else "reinstall the app"
        )
        _complain(f"Cannot start Qt ({error}): {advice}.")
        return 1

    def display_failed(message: str) -> None:
        if sys.platform == "win32":  # it always has a display, so the installation is at fault
            _complain(f"Cannot start Qt: {message}")
        os._exit(1 if args.screenshot else _without_a_window(args.path))

    status = run(
        tasks, source or args.path, demo=args.demo, screenshot=args.screenshot, display_failed=display_failed
    )
    # Everything is saved by now. A cancelled worker may be inside a long library call: do not wait for it.
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    os._exit(status)


if __name__ == "__main__":
    sys.exit(main())
