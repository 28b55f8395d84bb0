"""Running a whole process, for its time and its peak memory."""

import contextlib
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from tests.benchmarks.corpus import ROOT


@dataclass
class Run:
    began: float
    ended: float
    gigabytes: float
    output: str

    @property
    def seconds(self):
        return self.ended - self.began


def run(*command, home=None):
    """In a new home, with an empty cache, unless one is given."""
    with tempfile.TemporaryDirectory() as fresh, tempfile.TemporaryFile("w+") as messages:
        # Through a small process, since a direct child would inherit the peak memory of this one.
        peak = Path(fresh) / "peak"
        measuring = (
            "import os, resource, subprocess, sys, time; began = time.time(); "
            "status = subprocess.call(sys.argv[2:]); "
            "open(sys.argv[1], 'w').write(f'{began} {time.time()} {resource.getrusage(-1).ru_maxrss}'); "
            "sys.exit(status)"
        )
        result = subprocess.run(
            [sys.executable, "-c", measuring, peak, *map(str, command)],
            env={**os.environ, "MSA_GUI_HOME": str(home or fresh)},
            cwd=ROOT, stdout=subprocess.PIPE, stderr=messages, text=True,
        )  # fmt: skip
        messages.seek(0)
        assert result.returncode == 0, result.stdout + messages.read()
        began, ended, kilobytes = map(float, peak.read_text().split())
    return Run(began, ended, kilobytes * 1024 / 1e9, result.stdout)


@contextlib.contextmanager
def busy_processes(count):
    """Each keeps a core busy until the block ends."""
    processes = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for process in processes:
            process.kill()
            process.wait()


def milliseconds(seconds):
    return f"{1000 * seconds:.0f} ms"
