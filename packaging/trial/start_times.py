"""Times a bundle's start against the checkout's, side by side. usage: start_times.py BUNDLE PROGRAMS SONG"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROUNDS = 11


def processor_seconds():
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def seconds(*command):
    """On the clock and on the processors, with an empty cache."""
    with tempfile.TemporaryDirectory() as home:
        before, began = processor_seconds(), time.perf_counter()
        subprocess.run(
            command, cwd=home, env=os.environ | {"MSA_GUI_HOME": home}, check=True, capture_output=True
        )
        return time.perf_counter() - began, processor_seconds() - before


bundle, checkout, song = map(Path, sys.argv[1:])
slower = False
for title, (program, *arguments) in {
    "the empty window": ("msa-gui", "--screenshot", "window.png"),
    "a song to four matrices": ("msa-gui", song, "--screenshot", "window.png"),
    "msa analyze": ("msa", "analyze", song),
}.items():
    rounds = []
    for number in range(ROUNDS + 1):
        order = (bundle, checkout) if number % 2 else (checkout, bundle)
        rounds.append({folder: seconds(folder / program, *arguments) for folder in order})
    del rounds[0]  # which wrote the checkout's bytecode
    clock, processor = (median(each[bundle][n] / each[checkout][n] for each in rounds) for n in (0, 1))
    print(f"{title}: {clock:.2f} of the checkout's time, {processor:.2f} of its processor time")
    slower |= min(clock, processor) > 1.05  # a busy machine's medians vary by that much
sys.exit(slower)
