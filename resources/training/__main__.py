"""python -m resources.training [CORPUS] [--work FOLDER] [--out FOLDER] [--only NETWORK]"""

import argparse
import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from msa_gui.concurrency import core_count, limit_threads
from msa_gui.errors import AnnotationError
from msa_gui.learned import chord_network, form_network
from msa_gui.learned.layers import FOLDER
from resources.training import chord_examples, chords, form, mcgill, pulse, recordings, tonic
from resources.training.split import split

NETWORKS = ("pulse", "form", "chords")

# For the workers: one thread each gives the same sums on any number of cores. oneDNN compiles kernels for
# each length of song, and without malloc's thresholds, mapping memory takes a third of the time.
_ENVIRONMENT = {
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "ONEDNN_PRIMITIVE_CACHE_CAPACITY": "20000",
    "MALLOC_TRIM_THRESHOLD_": "2000000000",
    "MALLOC_MMAP_THRESHOLD_": "2000000000",
}


def rebuild(corpus: Path, work: Path, out: Path, networks: tuple[str, ...] = NETWORKS) -> None:
    names, examples = recordings.recording_names(corpus), chord_examples.example_names(corpus)
    preparations = (
        ({"pulse", "form"}, "recordings", partial(recordings.record, corpus, work), names),
        ({"pulse"}, "pulse network inputs", partial(pulse.prepare, work), names),
        ({"form"}, "form network inputs", partial(form.prepare, work), names),
        ({"chords"}, "chord network inputs", partial(chord_examples.prepare, corpus, work), examples),
    )
    trainings = {
        "pulse": [partial(pulse.train, work, names, out)],
        "form": [
            partial(form.train, work, names, out, member) for member in range(len(form_network.ENSEMBLE))
        ],
        "chords": [partial(chords.train, work, examples, out, n) for n in range(len(chord_network.ENSEMBLE))],
    }
    began = time.monotonic()
    os.environ.update(_ENVIRONMENT)
    with ProcessPoolExecutor(core_count(), multiprocessing.get_context("spawn"), limit_threads, (1,)) as pool:
        for users, title, step, items in preparations:
            if users.intersection(networks):
                list(pool.map(step, items, chunksize=4))
                print(f"{title}: done at {time.monotonic() - began:.0f} s", flush=True)
        for job in [pool.submit(train) for network in networks for train in trainings[network]]:
            job.result()
        if "chords" in networks:
            pool.submit(tonic.train, work, examples, out).result()
    print(f"weights: written to {out} at {time.monotonic() - began:.0f} s")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m resources.training", description="Rebuild the weights.")
    parser.add_argument(
        "corpus", nargs="?", type=Path, default=Path(__file__).parents[3] / "shared" / "corpus"
    )
    parser.add_argument("--work", type=Path, help="keep the recordings here, and use those that are there")
    parser.add_argument("--out", type=Path, default=FOLDER, help="where to write the weights")
    parser.add_argument("--only", choices=NETWORKS, help="rebuild one network")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="msa-training-") as temporary:
        corpus, work = args.corpus, args.work or Path(temporary)
        if (corpus / mcgill.INDEX).is_file():
            corpus = work / "corpus"
            try:
                mcgill.convert(args.corpus, corpus)
            except AnnotationError as error:
                parser.error(str(error))
        elif not all((corpus / needed).is_dir() for needed in ("billboard", "forms")):
            parser.error(f"{corpus} has neither {mcgill.INDEX} nor folders named billboard and forms")
        if not split(corpus / "billboard")["training"]:
            parser.error(f"the songs in {args.corpus} are all held out for validation or test")
        args.out.mkdir(parents=True, exist_ok=True)
        rebuild(corpus, work, args.out, (args.only,) if args.only else NETWORKS)


if __name__ == "__main__":
    main()
