"""Running a whole process, for its time and its peak memory."""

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
        assert result.returncode == 0, messages.read()
        began, ended, kilobytes = map(float, peak.read_text().split())
    return Run(began, ended, kilobytes * 1024 / 1e9, result.stdout)


def milliseconds(seconds):
    return f"{1000 * seconds:.0f} ms"
