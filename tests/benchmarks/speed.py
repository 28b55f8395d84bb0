"""Times whole processes beside a plain librosa script, and prints the table of docs/speed.md.

python -m tests.benchmarks.speed [--only PART...] [--write]

It needs Linux and a display (xvfb-run will do), and a sound device to listen for gaps.
"""

import argparse
import compileall
import json
import re
import shutil
import sys
import tempfile
import time
from dataclasses import replace
from functools import cache, partial
from itertools import cycle
from pathlib import Path
from statistics import median

import numpy as np
import soundfile
import soxr

from msa_gui.audio.decode import decode
from msa_gui.features.ear.cochlea import DECIMATION, compute_cochleagram
from msa_gui.features.spectra import RATE
from msa_gui.formats import read_annotations
from msa_gui.scoring.scores import headline_scores
from tests.benchmarks.corpus import ROOT, SHARED, pieces, publish, table
from tests.benchmarks.folder import many_files, next_song
from tests.benchmarks.processes import busy_processes, milliseconds, run

SONG = SHARED / "corpus/songs/Jonathan_Coulton_Code_Monkey.ogg"
BASELINE = [sys.executable, SHARED / "tools/plain_librosa.py", SONG]
MSA = Path(sys.executable).with_name("msa")
MSA_GUI = MSA.with_name("msa-gui")
ROUNDS, COMMAND_ROUNDS = 5, 11
SET_UPS = 3
HEADER = ["part", "what", "measured"]
DISTURBING = 0.03  # the share of processor time, taken by a shared host, that is worth a note


def probe(*arguments):
    done = run(sys.executable, "-m", "tests.benchmarks.window_probe", *arguments)
    return done, json.loads(done.output)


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
    analyze = (MSA, "analyze", SONG)
    runs = {
        "launch to all four matrices, nothing cached": (
            partial(run, MSA_GUI, SONG, "--screenshot", folder / "window.png")
        ),
        "`msa analyze --no-cache`": partial(run, *analyze, "--no-cache"),
        "`msa analyze --method laplacian --no-cache`": (
            partial(run, *analyze, "--method", "laplacian", "--no-cache")
        ),
        "`msa analyze` on a song seen before": partial(run, *analyze, home=folder),
    }
    everything = (partial(run, *BASELINE), *runs.values())
    # The first round is not counted: librosa compiles in it, and the cache fills.
    rounds = np.array([[each().seconds for each in everything] for _ in range(1 + COMMAND_ROUNDS)])[1:]
    baseline, *ours = rounds.T
    yield "the baseline", f"{median(baseline):.1f} s"
    for title, seconds in zip(runs, ours, strict=True):
        ratios = seconds / baseline
        spread = f"{min(ratios):.3f} to {max(ratios):.3f}"
        yield title, f"{median(seconds):.2f} s, {median(ratios):.3f} of the baseline ({spread})"


def window(_):
    runs, launches = zip(*(probe("launch", SONG) for _ in range(ROUNDS)), strict=True)
    playing = median(found["waveform"] - done.began for done, found in zip(runs, launches, strict=True))
    yield "launch to waveform shown and playing", f"{playing:.2f} s"
    yield "a slider step with repaint, while playing", slider_steps(launches)
    freeze = max(each["freeze"] for each in launches)
    yield "longest freeze while analysing", f"{milliseconds(freeze)}; {gaps(launches)}"


def views(_):
    rounds = [probe("views", SONG)[1] for _ in range(3)]
    steps = {name: median(step for each in rounds for step, _ in each[name][1]) for name in rounds[0]}
    freezes = {name: median(each[name][0] for each in rounds) for name in rounds[0]}
    for title, times in (
        ("a slider step, while playing", steps),
        ("longest freeze on first opening", freezes),
    ):
        slowest, usual = max(times, key=times.get), milliseconds(median(times.values()))
        yield (
            f"{title}, in {len(times)} views",
            f"median {usual}; at most {milliseconds(times[slowest])} ({slowest})",
        )


def busy(_):
    def launch():
        done, found = probe("launch", SONG)
        return found["matrices"] - done.began, found

    ratios, launches = [], []
    for _ in range(ROUNDS):
        alone, _ = launch()
        with busy_processes(2):
            seconds, found = launch()
        ratios.append(seconds / alone)
        launches.append(found)
    yield (
        "launch to four matrices beside two busy processes, as a multiple of the time alone",
        f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}); {gaps(launches)}",
    )


def interruptions(_):
    for how, title in (("cancel", "Cancel, until the workers have stopped"), ("quit", "Quit")):
        waits = []
        for delay in np.arange(0.1, 30, 0.15):
            done, found = probe("interrupt", how, SONG, delay)
            if not found["stage"]:
                break
            waits.append(found.get("stopped", done.ended) - found["asked"])
        yield title, f"{max(waits):.2f} s, the worst of {len(waits)} moments"


def cochlea(_):
    from lyon.calc import LyonCalc

    def seconds(function, *arguments, **options):
        began = time.process_time()
        function(*arguments, **options)
        return time.process_time() - began

    mono = decode(SONG, playable=False).mono
    compute_cochleagram(mono[:RATE])
    ours = median(seconds(compute_cochleagram, mono) for _ in range(ROUNDS))
    theirs = seconds(LyonCalc().lyon_passive_ear, mono.astype(float), RATE, DECIMATION, step_factor=0.25)
    yield "the cochlea, in processor time", f"{ours:.2f} s, 1/{theirs / ours:.0f} of `lyon`'s time"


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
        yield f"the first run after each of {SET_UPS} set-ups, {title}", f"{', '.join(each)} times the second"


def many_songs(_):
    _, found = probe("many", *pieces(SONG.parent)[:10])
    sizes = ", ".join(f"{size / 1e6:.0f}" for size, _ in found.values())
    threads = ", ".join(str(count) for _, count in found.values())
    yield "after 10, 20 and 30 songs, a third cancelled", f"{sizes} MB; {threads} threads"


def write_set(path, minutes):
    """The songs one after another, as stereo FLAC. Returns their sections, and each song as a file too."""
    sections, singles, firsts, rate = [], [], {}, 44100
    flac = partial(soundfile.SoundFile, mode="w", samplerate=rate, channels=2, compression_level=0)
    path.with_suffix("").mkdir()

    @cache
    def sound(piece):
        song = decode(piece)
        return np.clip(soxr.resample(song.samples, song.rate, rate), -1, 1)

    with flac(path) as file:
        for number, piece in enumerate(cycle(pieces(SONG.parent))):
            start, room = file.frames / rate, minutes * 60 * rate - file.frames
            if room <= 0:
                return tuple(sections), singles
            singles.append(path.with_suffix("") / f"{number}.flac")
            file.write(part := sound(piece)[:room])
            if (first := firsts.setdefault((piece, len(part)), singles[-1])).exists():
                shutil.copy(first, singles[-1])
            else:
                with flac(first) as single:
                    single.write(part)
            end = file.frames / rate
            sections += [
                replace(e, start=start + e.start, end=min(start + e.end, end), label=f"{number} {e.label}")
                for e in read_annotations(piece.with_suffix(".lab"))[0].segments
                if start + e.start < end
            ]


def three_hours(folder):
    # It raises unless the window analyses, zooms, plays and edits three hours to their end.
    options = ("--three-hours", "-o", "faulthandler_timeout=0", "--basetemp", folder / "pytest")
    run(sys.executable, "-m", "pytest", "tests/ui/test_long_recording.py", *options)
    path, lab = folder / "set.flac", folder / "set.lab"
    reference, singles = write_set(path, 180)
    pairs = [
        (run(MSA, "analyze", path, "--no-cache", "-o", lab), run(MSA, "analyze", *singles, "--no-cache"))
        for _ in range(3)
    ]
    seconds, gigabytes = (
        median(whole.seconds for whole, _ in pairs),
        max(whole.gigabytes for whole, _ in pairs),
    )
    ratios = sorted(whole.seconds / apart.seconds for whole, apart in pairs)
    each_alone = sum(run(MSA, "analyze", single, "--no-cache").seconds for single in singles)
    _, hits, pairwise = headline_scores(reference, read_annotations(lab)[0].segments)
    yield (
        "3 hours, `msa analyze --no-cache`",
        f"{seconds:.0f} s, {gigabytes:.2f} GB; HR3F {hits:.2f}, PWF {pairwise:.2f}",
    )
    yield (
        f"against its {len(singles)} songs as files, in one call",
        f"{ratios[1]:.2f} of their time ({ratios[0]:.2f} to {ratios[2]:.2f} in 3 pairs)",
    )
    yield "against a call for each song", f"{seconds / each_alone:.2f} of their time, measured once"


def long_window(folder):
    write_set(path := folder / "set.flac", 180)
    done, found = probe("launch", path)
    zoom = median(seconds for seconds, _ in found["zoom"])
    yield (
        "3 hours, launch to the finished window",
        f"{found['matrices'] - done.began:.0f} s, {done.gigabytes:.2f} GB; a zoom step {milliseconds(zoom)}; "
        f"longest freeze {milliseconds(found['freeze'])}; {gaps([found])}",
    )
    yield "3 hours, a slider step", slider_steps([found])


PARTS = {
    each.__name__: each
    for each in (
        *(commands, next_song, three_hours, window, views, busy, long_window),
        *(interruptions, cochlea, many_songs, many_files, first_run),
    )
}


def measure(part):
    before = processor_ticks()
    with tempfile.TemporaryDirectory() as folder:
        yield from PARTS[part](Path(folder))
    used, stolen = processor_ticks() - before
    if (share := stolen / (used + stolen)) > DISTURBING:
        yield "processor time that the host gave to others meanwhile", f"{share:.0%}"


def published_rows():
    return re.findall(r"^\| `(\w+)` \| (.+) \| (.+) \|$", (ROOT / "docs/speed.md").read_text("utf-8"), re.M)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--write", action="store_true", help="replace those parts' rows in docs/speed.md")
    args = parser.parse_args()
    pieces(SONG.parent)
    compileall.compile_dir(ROOT / "msa_gui", quiet=1)  # as set-up does, and Python may be told not to
    for name in args.only:
        rows = [(name, *row) for row in measure(name)]
        if args.write:  # after each part, so that an interruption loses little
            rows += [row for row in published_rows() if row[0] != name]
        ordered = [(f"`{part}`", *rest) for part in PARTS for each, *rest in rows if each == part]
        publish("speed.md", "speed", table(HEADER, ordered), args.write)


if __name__ == "__main__":
    main()
