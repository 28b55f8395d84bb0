"""Scores edits and loops by people's bars and chords: the tables of docs/rearranging.md.

python -m tests.benchmarks.arranging [CORPUS] [--peer PYMUSICLOOPER] [--write]
"""

import argparse
import re
import subprocess
import time
from functools import partial
from pathlib import Path

import numpy as np

from msa_gui.annotations.arrangement import Arrangement, Wishes
from msa_gui.arranging.fitting import TOLERANCE, fits
from msa_gui.arranging.loops import SHORTEST_LOOP, best_loops
from msa_gui.audio.splice import Splice
from msa_gui.document.opening import new_project, resume
from msa_gui.pipeline.jumps import jumps_stage
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.song_file import SongFile
from resources.training.lead_sheets import lab_rows
from tests.benchmarks.corpus import SHARED, measured, music, publish, table
from tests.benchmarks.seams import click_and_step, keeps_chord, keeps_place

SHORTEST_SONG = 90  # seconds


def peer_loop(program, audio, rate):
    command = [program, "export-points", "--path", audio, "--min-loop-duration", str(SHORTEST_LOOP)]
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    found = [re.search(rf"LOOP_{name}: *(\d+)", printed) for name in ("END", "START")]
    return tuple(int(each[1]) / rate for each in found) if all(found) else None


def measure(annotated, peer=None):
    """Lists of outcomes, by name."""
    source = SongFile(annotated.audio, playable=True, cache=False)
    song = source.decode()
    if song.duration < SHORTEST_SONG:
        return {}
    document = resume(source, new_project(source, Parameters()))
    began = time.perf_counter()
    costs = document.results.runner.get(jumps_stage(document.plan()))
    preferred, costs_time = costs.preferring(document.seams.boundaries), time.perf_counter() - began
    found = {"length": [], "seconds": [], "clean": [], "quality": []}
    own = np.array(
        [click_and_step(song.samples, song.frame_at(each), song.rate) for each in document.beats.downbeats]
    )
    jumps = []
    for length in (60, 0.7 * song.duration, 1.5 * song.duration):
        began = time.perf_counter()
        edits = fits(preferred, length, Wishes(), count=1).edits
        splice = Splice(song, edits[0]) if edits else None
        found["seconds"].append(costs_time + time.perf_counter() - began)
        found["length"].append(bool(splice) and abs(splice.arrangement.duration - length) <= TOLERANCE)
        if splice:
            jumps += splice.arrangement.jumps
            found["quality"] += [costs.quality(each) for each in edits[0].jumps]
            frames = (round(each * song.rate) for each in splice.arrangement.offsets[1:-1])
            found["clean"] += [
                all(click_and_step(splice, each, song.rate) <= own.max(axis=0)) for each in frames
            ]
    loops = {"loop": Splice(song, Arrangement((best_loops(preferred)[0],) * 2)).arrangement.jumps[0]}
    loops |= {"peer": peer_loop(peer, annotated.audio, song.rate)} if peer else {}
    beats, chords = (
        annotated.reference(".beats"),
        annotated.stem.parent / "chords" / f"{annotated.stem.name}.lab",
    )
    tests = {"place": partial(keeps_place, np.loadtxt(beats))} if beats.exists() else {}
    tests |= {"chord": partial(keeps_chord, lab_rows(chords))} if chords.exists() and tests else {}
    found |= {name: [test(each) for each in jumps] for name, test in tests.items()}
    for name, jump in loops.items() if tests else ():
        found[name] = [bool(jump) and all(test(jump) for test in tests.values())]
    return found


def row(name, results):
    def gathered(key):
        return [value for each in results for value in each.get(key, ())]

    def share(key):
        return f"{sum(gathered(key))} of {len(gathered(key))}" if gathered(key) else ""

    qualities = " / ".join(str(gathered("quality").count(each)) for each in ("good", "fair", "poor"))
    seconds = f"{np.median(gathered('seconds')):.2f}, {max(gathered('seconds')):.2f}"
    return [
        name,
        *map(share, ("length", "place", "chord", "clean")),
        qualities,
        share("loop"),
        share("peer"),
        seconds,
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", nargs="?", type=Path, default=SHARED / "corpus")
    parser.add_argument("--peer", help="PyMusicLooper's program, in an environment of its own")
    parser.add_argument("--write", action="store_true")
    args = parser.parse_args()
    rendered, grids, songs = (music(args.corpus, name, None) for name in ("rendered", "grids", "songs"))
    sets = {"rendered, the others": rendered[1::2], "rendered, tuned on": rendered[::2]}
    sets |= {"grids (real; tuned on)": grids, "songs (real)": songs}
    rows = [row(name, measured(partial(measure, peer=args.peer), each)) for name, each in sets.items()]
    header = [
        "",
        "length met",
        "place kept",
        "chord kept",
        "clean joins",
        "good / fair / poor",
        "best loop right",
    ]
    publish("rearranging.md", "seams", table([*header, "PyMusicLooper's", "seconds"], rows), args.write)


if __name__ == "__main__":
    main()
