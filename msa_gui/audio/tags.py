"""A song's title, artist and other descriptive tags.

FFmpeg reads every container, and keeps bytes that are not UTF-8. tinytag adds what FFmpeg drops: the
further values of a tag, and an ID3v1 tag behind an ID3v2.
"""

import contextlib
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from msa_gui.annotations.text.labels import LONGEST_TITLE, one_line, printable, shortened
from msa_gui.audio.code_pages import recovered
from msa_gui.audio.decode.concatenated import FileSlice
from msa_gui.audio.song import shown_name, warnings_about

_LISTS = ("artist", "album_artist", "composer", "genre")  # these may have several values
_KEYS = ("title", "album", *_LISTS, "date", "track", "disc", "comment", "copyright")
_IN_FFMPEG = {"artist": "author", "album_artist": "album artist", "date": "year", "comment": "description"}
_IN_TINYTAG = {"album_artist": "albumartist", "date": "year"}
_LONGEST_COMMENT = 4000  # characters
_MOST_VALUES = 50

_Values = dict[str, list[str]]


class Tags(NamedTuple):
    """A song's title and artist, each on one line."""

    title: str
    artist: str = ""


def read_tags(path: Path) -> Tags:
    """The file's name stands in for a title, also where the file is missing or cannot be read."""
    found, _ = _read(path)
    *others, last = found.get("artist") or found.get("album_artist") or found.get("composer", [""])
    artist = f"{', '.join(others)} and {last}" if others else last
    title = found.get("title", [shown_name(Path(path.stem))])[0]
    return Tags(shortened(title, LONGEST_TITLE), shortened(artist, LONGEST_TITLE))


def all_tags(path: Path) -> dict[str, str]:
    """The tags that hold for a copy of the sound too, under FFmpeg's names. Empty for an unreadable file.

    They are title, artist, album, album_artist, composer, date, genre, track, disc, comment and copyright.
    Several values are joined by semicolons.
    """
    return {key: "; ".join(values) for key, values in _read(path)[0].items()}


def tag_warnings(path: Path) -> tuple[str, ...]:
    script = _read(path)[1]
    fault = f"has tags that seem to be in another code page. They were read as {script}, so check the title"
    return warnings_about(path, (fault,) if script else ())


def _read(path: Path) -> tuple[_Values, str]:
    """The values of each tag that has any, and the script of their code page if that is a guess."""
    found: _Values = {}
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                found = _merged(_by_ffmpeg(file), _by_tinytag(file))
    # One more than is kept, in the widest encoding, so that what is too long still shows as cut.
    found = {key: [each[: 4 * _LONGEST_COMMENT + 4] for each in values] for key, values in found.items()}
    meant, script = recovered(each for values in found.values() for each in values)
    tidied = {key: [_tidied(key, meant[each]) for each in values] for key, values in found.items()}
    return {key: list(filter(None, values)) for key, values in tidied.items() if any(values)}, script


def _tidied(key: str, text: str) -> str:
    if key == "comment":
        return shortened(printable(text), _LONGEST_COMMENT)
    return shortened(one_line(text), LONGEST_TITLE)


def _merged(first: dict[str, str], second: _Values) -> _Values:
    found = {key: [first[key]] if key in first else second[key][:1] for key in _KEYS}
    for key in _LISTS:
        # Picard writes "A feat. B", and then A and B again.
        values = second[key][:_MOST_VALUES]
        values = [each for each in values if each == values[0] or each not in values[0]]
        if len(values) < 2 or "\ufffd" in "".join(values):
            continue
        # Where the readers disagree, the file has two kinds of tag, and those are not two artists.
        if found[key][0].split(";")[0] == values[0].split(";")[0]:
            found[key] = values
    return found


def _by_ffmpeg(file: BinaryIO) -> dict[str, str]:
    import av

    from msa_gui.audio.decode.track import _CONTAINERS

    # From version 19, PyAV escapes unasked.
    escaping: dict[str, Any] = {"metadata_errors": "surrogateescape"} if av.__version__ < "19" else {}
    options = {"protocol_whitelist": "none", "format_whitelist": _CONTAINERS}
    whole = FileSlice(file, 0, file.seek(0, 2))
    try:
        with av.open(whole, "r", container_options=options, **escaping) as container:
            # Ogg keeps its tags with the sound. Elsewhere a track's title is such as "Stereo".
            sound = container.streams.audio if container.format.name == "ogg" else ()
            metadata = (sound[0] if sound else container).metadata
            tags = {key.lower(): value for key, value in metadata.items() if value.strip()}
    except av.FFmpegError:
        return {}
    return {key: value for key in _KEYS if (value := tags.get(key) or tags.get(_IN_FFMPEG.get(key, "")))}


def _by_tinytag(file: BinaryIO) -> _Values:
    from tinytag import TinyTag, TinyTagException

    tags: dict[str, Any] = {}
    with contextlib.suppress(TinyTagException):
        file.seek(0)
        tags = TinyTag.get(file_obj=file, duration=False).as_dict()
    # ID3v1 may have what is left of a longer text after the end of a field.
    return {
        key: [each.partition("\0")[0] for each in tags.get(_IN_TINYTAG.get(key, key), [])] for key in _KEYS
    }
