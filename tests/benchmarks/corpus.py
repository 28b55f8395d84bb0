"""What the benchmarks share: the annotated music, and Markdown tables that go into the docs."""

import functools
import importlib.util
import multiprocessing
import re
import sys
import warnings
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile
from threadpoolctl import threadpool_limits

from msa_gui.audio.decode import AUDIO_SUFFIXES
from msa_gui.concurrency import core_count, limit_threads
from resources.training.split import split

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
TEST, VALIDATION, TRAINING = "Billboard test", "Billboard validation", "Billboard training"
TUNING_SETS = (VALIDATION, "songs", "rendered", "classical")


@dataclass(frozen=True)
class Annotated:
    """A recording of the corpus, and where its reference annotations are."""

    corpus: Path
    audio: Path
    stem: Path  # of its references

    def reference(self, ending, kind=""):
        """Names and phrases have folders of their own, where they differ from the sections."""
        folder = self.stem.parent / kind
        return (folder if folder.is_dir() else self.stem.parent) / f"{self.stem.name}{ending}"


@functools.cache
def tool(corpus, name):
    """Import one of the scripts that come with the corpus, which are independent of this project."""
    sys.dont_write_bytecode = True
    spec = importlib.util.spec_from_file_location(name, corpus.parent / "tools" / f"{name}.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def pieces(folder):
    if not folder.is_dir():
        raise SystemExit(f"Skipped: the annotated music is not at {folder}.")
    return [path for path in sorted(folder.iterdir()) if path.suffix in AUDIO_SUFFIXES]


def music(corpus, name, scratch):
    """The pieces of a set. Billboard has only chroma, which is made into sound in `scratch`."""
    if name not in (TEST, VALIDATION, TRAINING):
        return [Annotated(corpus, path, path.with_suffix("")) for path in pieces(corpus / name)]
    billboard, found = corpus / "billboard", []
    pieces(billboard)
    for song in split(billboard)[name.split()[1]]:
        found.append(Annotated(corpus, Path(scratch) / f"{song}.flac", billboard / song))
        if not found[-1].audio.exists():
            player = tool(corpus, "resynthesise")
            soundfile.write(found[-1].audio, player.sound(billboard / f"{song}.npz"), player.RATE)
    return found


def _one_thread():
    limit_threads(1)
    threadpool_limits(1)


def measured(measure, items):
    """Map `measure` over the items, in a process for each core."""
    with multiprocessing.get_context("spawn").Pool(core_count(), _one_thread) as pool:
        return pool.map(measure, items, chunksize=1)


def means(measure, items):
    """`measure` gives a dict of lists of scores for each piece, with NaN for one that does not apply."""
    gathered = defaultdict(list)
    for found in measured(measure, items):
        for key, values in found.items():
            gathered[key].append(values)
    with warnings.catch_warnings(action="ignore"):  # a set in which a score never applies
        return {key: np.nanmean(values, axis=0) for key, values in gathered.items()}


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)


def publish(page, name, text, write):
    """Print a table, and with `write` put it between its markers in a page of the docs."""
    print(f"\n{text}", flush=True)
    if write:
        path = ROOT / "docs" / page
        markers = rf"(<!-- {name} -->\n).*?(<!-- end -->)"
        new, found = re.subn(markers, lambda m: f"{m[1]}{text}\n{m[2]}", path.read_text("utf-8"), flags=re.S)
        assert found == 1, f"{page} has no place for {name}"
        path.write_text(new, "utf-8")
