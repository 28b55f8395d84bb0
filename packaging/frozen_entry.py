"""The script behind both programs of a bundle. The name that it was started by chooses."""

import os
import sys
from pathlib import Path

BUNDLE = Path(sys._MEIPASS)


def offer_portaudio():
    """The system's PortAudio suits its sound server best, so the bundle's copy is only for want of one."""
    import ctypes.util

    find_library, folder = ctypes.util.find_library, BUNDLE / "portaudio"

    def find(name):
        found = find_library(name)
        if found or name != "portaudio":
            return found
        for needed in (*folder.glob("libdb*"), *folder.glob("libjack*")):
            ctypes.CDLL(needed)
        return str(folder / "libportaudio.so.2")

    ctypes.util.find_library = find


def restore_library_path():
    """A browser that the window starts must not load our Qt. This process has read the path already."""
    os.environ.pop("LD_LIBRARY_PATH", None)
    if original := os.environ.get("LD_LIBRARY_PATH_ORIG"):
        os.environ["LD_LIBRARY_PATH"] = original


def serve_as_helper():
    """`--jobs` starts this program again, as each worker and as the tracker of their semaphores."""
    if sys.argv[1:2] == ["--multiprocessing-fork"]:
        from multiprocessing import spawn

        spawn.freeze_support()
    elif sys.argv[-2:-1] == ["-c"] and sys.argv[-1].startswith(
        "from multiprocessing.resource_tracker import"
    ):
        exec(sys.argv[-1])
        sys.exit()


def main():
    serve_as_helper()
    if sys.platform == "linux":
        offer_portaudio()
    if Path(sys.executable).stem != "msa":
        from msa_gui.ui import launch

        restore_library_path()
        return launch.main()
    if sys.argv[1:2] == ["--run-script"]:  # for checking a bundle from inside
        import runpy

        del sys.argv[:2]
        runpy.run_path(sys.argv[0], run_name="__main__")
        return 0
    from msa_gui.cli import main as command

    return command.main()


if __name__ == "__main__":
    sys.exit(main())
