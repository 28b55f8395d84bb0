"""Times moving between the songs of a folder in the real window, and lists a thousand.

python -m tests.benchmarks.folder. Like speed.py it needs Linux and a display.
"""

import json
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
import soundfile
import soxr

from msa_gui.audio.decode import decode
from tests.benchmarks.corpus import SHARED, pieces
from tests.benchmarks.processes import milliseconds, run

SONGS = SHARED / "corpus/songs"
MANY, CLIP_SECONDS, CLIP_RATE = 1000, 20, 11025


def probe(*arguments):
    return json.loads(run(sys.executable, "-m", "tests.benchmarks.folder_probe", *arguments).output)


def next_song(_):
    def baseline(name):
        return run(sys.executable, SHARED / "tools/plain_librosa.py", SONGS / name).seconds

    found = probe("moving", SONGS)
    baseline(next(iter(found["next"])))  # it compiles on its first run
    baselines = {name: baseline(name) for name in list(found["next"])[::2]}
    for kind, title in (
        ("next", "next song in a folder, shown and playable"),
        ("jump", "any other song of the folder, which is not decoded ahead"),
    ):
        times = found[kind].values()
        ratios = [found[kind][name] / seconds for name, seconds in baselines.items()]
        yield (
            title,
            f"{milliseconds(median(times))} (slowest of {len(times)} {milliseconds(max(times))}); "
            f"{median(ratios):.3f} of the song's baseline (worst of {len(ratios)} {max(ratios):.3f})",
        )


def write_clips(folder):
    """Each from another place in the songs, so that none is found in the cache."""
    songs = pieces(SONGS)
    for first, path in enumerate(songs):
        song = decode(path)
        sound, length = (
            soxr.resample(song.samples.mean(axis=1), song.rate, CLIP_RATE),
            CLIP_SECONDS * CLIP_RATE,
        )
        numbers = range(first, MANY, len(songs))
        for number, start in zip(
            numbers, np.linspace(0, len(sound) - length, len(numbers), dtype=int), strict=True
        ):
            soundfile.write(
                folder / f"{number}.wav", np.clip(sound[start : start + length], -1, 1), CLIP_RATE
            )


def many_files(folder):
    write_clips(folder)
    found = probe("filling", folder)
    yield f"a folder of {MANY:,} files, until it is listed", milliseconds(found["listed"])
    counts, sizes = zip(*found["memory"], strict=True)
    yield (
        f"memory with {', '.join(map(str, counts))} of those {CLIP_SECONDS} s clips analysed",
        f"{', '.join(f'{size / 1e6:.0f}' for size in sizes)} MB",
    )


if __name__ == "__main__":
    for part in (next_song, many_files):
        with tempfile.TemporaryDirectory() as scratch:
            for row in part(Path(scratch)):
                print(*row, sep=": ", flush=True)
