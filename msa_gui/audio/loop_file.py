"""A loop as a file for games: the song up to the loop's end, and tags that say where it goes back to."""

from collections.abc import Mapping
from pathlib import Path

from msa_gui.annotations.arrangement import Arrangement, Passage
from msa_gui.audio.excerpts import Progress, write_excerpt
from msa_gui.audio.song import Song
from msa_gui.audio.splice import Splice


def loop_splice(song: Song, loop: Passage, beginning: float) -> Splice:
    """From `beginning` to the loop's end, which leads into its start, since game engines only jump."""
    return Splice(song, Arrangement(((beginning, loop[1]), (loop[0], loop[0]))))


def write_loop(
    splice: Splice,
    path: Path,
    tags: Mapping[str, str],
    *,
    progress: Progress | None = None,
    asked: bool = False,
) -> Path | None:
    """Of a `loop_splice`. All else, and the result, is as for `write_excerpt`."""
    song, ((first, _), (start, _)) = splice.song, splice.spans
    loop = (max(start - first, 0), len(splice))
    return write_excerpt(song, 0, song.duration, path, tags=tags, loop=loop, progress=progress, asked=asked)
