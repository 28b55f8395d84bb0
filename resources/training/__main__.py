"""python -m resources.training [CORPUS] [--work FOLDER] [--out FOLDER]"""

import argparse
import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from msa_gui.concurrency import core_count, limit_threads
from msa_gui.learned.form_network import ENSEMBLE
from msa_gui.learned.layers import FOLDER
from resources.training import form, pulse, recordings

# For the workers: one thread each gives the same sums on any number of cores. oneDNN compiles kernels for
# each length of song, and without malloc's thresholds, mapping memory takes a third of the time.
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "ONEDNN_PRIMITIVE_CACHE_CAPACITY": "20000",
    "MALLOC_TRIM_THRESHOLD_": "2000000000",
    "MALLOC_MMAP_THRESHOLD_": "2000000000",
}


def rebuild(corpus: Path, work: Path, out: Path) -> None:
    names, began = recordings.recording_names(corpus), time.monotonic()
    os.environ.update(_ENVIRONMENT)
    with ProcessPoolExecutor(core_count(), multiprocessing.get_context("spawn"), limit_threads, (1,)) as pool:
        for title, step in (
            ("recordings", partial(recordings.record, corpus, work)),
            ("pulse network inputs", partial(pulse.prepare, work)),
            ("form network inputs", partial(form.prepare, work)),
        ):
            list(pool.map(step, names, chunksize=4))
            print(f"{title}: done at {time.monotonic() - began:.0f} s", flush=True)
        jobs = [pool.submit(pulse.train, work, names, out)]
        jobs += [pool.submit(form.train, work, names, out, member) for member in range(len(ENSEMBLE))]
        for job in jobs:
            job.result()
    print(f"weights: written to {out} at {time.monotonic() - began:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m resources.training", description="Rebuild the weights.")
    parser.add_argument(
        "corpus", nargs="?", type=Path, default=Path(__file__).parents[3] / "shared" / "corpus"
    )
    parser.add_argument("--work", type=Path, help="keep the recordings here, and use those that are there")
    parser.add_argument("--out", type=Path, default=FOLDER, help="where to write the weights")
    args = parser.parse_args()
    for needed in ("billboard", "forms"):
        if not (args.corpus / needed).is_dir():
            parser.error(f"{args.corpus} has no folder named {needed}")
    args.out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix="msa-training-") as temporary:
        rebuild(args.corpus, args.work or Path(temporary), args.out)


if __name__ == "__main__":
    main()
