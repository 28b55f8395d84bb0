"""A song's title and artist, from its file's tags."""

import contextlib
import os
from pathlib import Path
from typing import NamedTuple

from msa_gui.annotations.text.labels import one_line
from msa_gui.audio.decode.concatenated import FileSlice
from msa_gui.audio.decode.decoder import DecodeError
from msa_gui.audio.song import shown_name


class Tags(NamedTuple):
    """A song's title and artist, each on one line."""

    title: str
    artist: str = ""


def read_tags(path: Path) -> Tags:
    """The file's name stands in for a title, also where the file is missing or cannot be read."""
    found: dict[str, str] = {}
    with contextlib.suppress(OSError, DecodeError):
        if path.is_file():
            found = _tags_in(path)
    artist = found.get("artist") or found.get("album_artist") or found.get("composer", "")
    return Tags(found.get("title") or shown_name(Path(path.stem)), artist)


def _tags_in(path: Path) -> dict[str, str]:
    from msa_gui.audio.decode.track import open_container  # which loads FFmpeg

    with path.open("rb") as file, open_container(FileSlice(file, 0, file.seek(0, os.SEEK_END))) as container:
        # Ogg keeps its tags with the sound. Elsewhere a track's title is such as "Stereo".
        holder = container.streams[0] if container.format.name == "ogg" and container.streams else container
        return {key.lower(): one_line(value) for key, value in holder.metadata.items()}
