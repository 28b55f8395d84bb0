"""Times whole processes beside a plain librosa script, and prints the tables of docs/speed.md.

python -m tests.benchmarks.speed [--only PART...] [--write]

It needs Linux and a display (xvfb-run will do), and a sound device to listen for gaps.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from itertools import cycle
from pathlib import Path
from statistics import median

import numpy as np
import soundfile
import soxr

from msa_gui.annotations.formats import read_annotations
from msa_gui.annotations.scores import headline_scores
from msa_gui.audio.decode import decode
from msa_gui.features.cochlea import DECIMATION, compute_cochleagram
from msa_gui.features.spectra import RATE
from tests.benchmarks.corpus import ROOT, SHARED, pieces, publish, table

SONG = SHARED / "corpus/songs/Jonathan_Coulton_Code_Monkey.ogg"
BASELINE = [sys.executable, SHARED / "tools/plain_librosa.py", SONG]
MSA = Path(sys.executable).with_name("msa")
ROUNDS = 5
SET_UPS = 3
HEADER = ["what", "measured", "goal"]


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


def probe(*arguments):
    done = run(sys.executable, "-m", "tests.benchmarks.window_probe", *arguments)
    return done, json.loads(done.output)


def milliseconds(seconds):
    return f"{1000 * seconds:.0f} ms"


def gaps(launches):
    counts = [each["gaps"] for each in launches]
    return "no sound device" if None in counts else f"{sum(counts)} gaps in the sound"


def slider_steps(launches):
    steps, work = zip(*(step for each in launches for step in each["slider"]), strict=True)
    analyses = sum(each["slider analyses"] for each in launches)
    slowest = f"slowest of {len(steps)} {milliseconds(max(steps))}"
    most_work = f"at most {milliseconds(max(work))} of work"
    return f"median {milliseconds(median(steps))}, {slowest}; {most_work}; {analyses} analyses"


def processor_ticks():
    """Those that this machine has used, and those that it wanted while its host served others."""
    user, nice, system, _, _, _, _, stolen = map(int, Path("/proc/stat").read_text().split()[1:9])
    return np.array([user + nice + system, stolen])


def commands(folder):
    run(*BASELINE)  # it compiles on its first run
    run(MSA, "analyze", SONG, home=folder)
    rounds, launches = [], []
    for _ in range(ROUNDS):
        done, found = probe("launch", SONG)
        launches.append(found)
        rounds.append(
            [
                run(*BASELINE).seconds,
                run(MSA, "analyze", SONG, "--method", "laplacian", "--no-cache").seconds,
                run(MSA, "analyze", SONG, "--no-cache").seconds,
                run(MSA, "analyze", SONG, home=folder).seconds,
                found["waveform"] - done.began,
                found["matrices"] - done.began,
            ]
        )
    baseline, *ours = np.median(rounds, axis=0)
    yield "the baseline", f"{baseline:.1f} s", ""
    goals = {
        "`msa analyze --method laplacian --no-cache`": 0.33,
        "`msa analyze --no-cache`": 0.5,
        "`msa analyze` on a song seen before": 0.15,
        "launch to waveform shown and playing": 0.3,
        "launch to hierarchy and all four matrices": 0.9,
    }
    for (title, goal), seconds in zip(goals.items(), ours, strict=True):
        yield title, f"{seconds:.2f} s, {seconds / baseline:.2f} of the baseline", goal
    yield "a slider step with repaint, while playing", slider_steps(launches), "30 ms"
    freeze = max(each["freeze"] for each in launches)
    yield "longest freeze while analysing", f"{milliseconds(freeze)}; {gaps(launches)}", "100 ms"


def interruptions(_):
    for how, title in (("cancel", "Cancel, until the workers have stopped"), ("quit", "Quit")):
        waits = []
        for delay in np.arange(0.1, 30, 0.25):
            done, found = probe("interrupt", how, SONG, delay)
            if not found["stage"]:
                break
            waits.append(found.get("stopped", done.ended) - found["asked"])
        yield f"{title}, worst of {len(waits)} moments", f"{max(waits):.2f} s", "0.5 s"


def cochlea(_):
    from lyon.calc import LyonCalc

    def seconds(function, *arguments, **options):
        began = time.perf_counter()
        function(*arguments, **options)
        return time.perf_counter() - began

    mono = decode(SONG, playable=False).mono
    compute_cochleagram(mono[:RATE])
    ours = median(seconds(compute_cochleagram, mono) for _ in range(ROUNDS))
    theirs = seconds(LyonCalc().lyon_passive_ear, mono.astype(float), RATE, DECIMATION, step_factor=0.25)
    yield "the cochlea", f"{ours:.2f} s, 1/{theirs / ours:.0f} of `lyon`'s time", "1/15"


def first_run(folder):
    copy, programs = folder / "copy", folder / "copy/.venv/bin"
    runs = {
        "the window": (programs / "msa-gui", SONG, "--screenshot", folder / "window.png"),
        "`msa analyze`": (programs / "msa", "analyze", SONG),
    }
    ratios = {title: [] for title in runs}
    for _ in range(SET_UPS):
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist"))
        run(copy / "packaging/setup.sh")
        for title, command in runs.items():
            first, second = (run(*command).seconds for _ in range(2))
            ratios[title].append(f"{first / second:.2f}")
        shutil.rmtree(copy)
    for title, each in ratios.items():
        yield (
            f"the first run after each of {SET_UPS} set-ups, {title}",
            f"{', '.join(each)} times the second",
            1.3,
        )


def many_songs(_):
    _, found = probe("many", *pieces(SONG.parent)[:10])
    sizes = ", ".join(f"{size / 1e6:.0f}" for size, _ in found.values())
    threads = ", ".join(str(count) for _, count in found.values())
    yield "after 10, 20 and 30 songs, a third cancelled", f"{sizes} MB; {threads} threads", "flat"


def write_set(path, minutes):
    """The songs one after another, as stereo FLAC. Returns their sections."""
    sections, rate = [], 44100
    with soundfile.SoundFile(path, "w", rate, 2, compression_level=0) as file:
        for number, piece in enumerate(cycle(pieces(SONG.parent))):
            start, room = file.frames / rate, minutes * 60 * rate - file.frames
            if room <= 0:
                return tuple(sections)
            song = decode(piece)
            file.write(np.clip(soxr.resample(song.samples, song.rate, rate)[:room], -1, 1))
            end = file.frames / rate
            sections += [
                replace(e, start=start + e.start, end=min(start + e.end, end), label=f"{number} {e.label}")
                for e in read_annotations(piece.with_suffix(".lab"))[0].segments
                if start + e.start < end
            ]


def long_recordings(folder):
    path, lab = folder / "set.flac", folder / "set.lab"
    write_set(path, 3)
    short, (short_window, short_found) = run(MSA, "analyze", path), probe("launch", path)
    for minutes, title, goal in ((30, "30 minutes", "12 times, 1.5 GB"), (180, "3 hours", "4 GB")):
        reference = write_set(path, minutes)
        done = run(MSA, "analyze", path, "-o", lab)
        sections = read_annotations(lab)[0].segments
        _, hits, pairwise = headline_scores(reference, sections)
        yield (
            f"{title}, `msa analyze`",
            f"{done.seconds:.0f} s, {done.seconds / short.seconds:.1f} times 3 minutes; "
            f"{done.gigabytes:.2f} GB; {len(sections)} sections, HR3F {hits:.2f}, PWF {pairwise:.2f}",
            goal,
        )
        done, found = probe("launch", path)
        zoom = [seconds for seconds, _ in found["zoom"]]
        seconds, short_seconds = found["matrices"] - done.began, short_found["matrices"] - short_window.began
        yield (
            f"{title}, the window to all four matrices",
            f"{seconds:.0f} s, {seconds / short_seconds:.1f} times 3 minutes; "
            f"{done.gigabytes:.2f} GB; a zoom step {milliseconds(median(zoom))}; "
            f"longest freeze {milliseconds(found['freeze'])}; {gaps([found])}",
            goal,
        )
        yield f"{title}, a slider step", slider_steps([found]), "30 ms"


PARTS = {
    each.__name__: each for each in (commands, interruptions, cochlea, first_run, many_songs, long_recordings)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--write", action="store_true", help="put the whole table into docs/speed.md")
    args = parser.parse_args()
    pieces(SONG.parent)
    rows, before = [], processor_ticks()
    for name in args.only:
        with tempfile.TemporaryDirectory() as folder:
            for row in PARTS[name](Path(folder)):
                print(*row, sep=": ", file=sys.stderr, flush=True)
                rows.append(row)
    used, stolen = processor_ticks() - before
    rows.append(("processor time that the host gave to others", f"{stolen / (used + stolen):.1%}", ""))
    publish("speed.md", "speed", table(HEADER, rows), args.write and args.only is PARTS)


if __name__ == "__main__":
    main()
