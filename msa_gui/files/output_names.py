"""Naming the exports of a batch so that no song takes another's, in this run or a later one."""

import os
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from msa_gui.files.ledger import BatchResults
from msa_gui.files.matching import export_names, folded


def output_paths(songs: Sequence[Path], folder: Path, suffix: str) -> list[Path]:
    """STEM + suffix. Where that is taken, even in letter case alone, the song's ending and a number too."""
    existing = {folded(path.name): path for path in folder.iterdir()}
    ours = BatchResults()
    stems = Counter(folded(song.stem) for song in songs)
    taken: set[str] = set()

    def earlier_result(song: Path) -> Path | None:
        for number, name in enumerate(export_names(song, suffix)):
            if path := existing.get(folded(name)):
                if folded(name) not in taken and ours.belongs_to(song, path):
                    return path
            elif number > 1:
                break
        return None

    def is_free(name: str, song: Path) -> bool:
        if folded(name) in taken or (name == song.stem + suffix and stems[folded(song.stem)] > 1):
            return False
        if (path := existing.get(folded(name))) is None:
            return True
        # What we wrote is another song's. What we did not, if it lies beside the song, is somebody's work.
        return path not in ours and os.path.realpath(song.parent) != os.path.realpath(folder)

    paths = []
    for song in songs:
        free = (folder / name for name in export_names(song, suffix) if is_free(name, song))
        paths.append(earlier_result(song) or next(free))
        taken.add(folded(paths[-1].name))
    return paths
