"""The tags of audio files that are cut from the open song."""

from collections.abc import Sequence

from msa_gui.annotations.model import Segment
from msa_gui.annotations.overlap import index_at
from msa_gui.annotations.words import display_name
from msa_gui.audio.tags import all_tags
from msa_gui.document.document import Document


def excerpt_tags(document: Document, excerpts: Sequence[Segment]) -> list[dict[str, str]]:
    """Under FFmpeg's names. A piece is a numbered track of the album; any other is a part of one."""
    sheet, pieces, work, title = document.sheet, document.pieces, document.work, document.tags.title
    common = sheet.tags | all_tags(document.source.path) | ({"artist": work.artist} if work.artist else {})
    common.pop("track", None)
    if pieces:
        common["album"] = work.title or common.get("album") or title
        common |= {"album_artist": common.get("album_artist") or common.get("artist", "")}

    def tags(excerpt: Segment) -> dict[str, str]:
        middle, own = (excerpt.start + excerpt.end) / 2, dict(common)
        piece, track = index_at(pieces, middle), index_at(sheet.tracks, middle)
        if track is not None and sheet.artists and sheet.artists[track]:
            own["artist"] = sheet.artists[track]
        whole = title if piece is None else display_name(pieces[piece])
        if piece is not None and (excerpt.start, excerpt.end) == (pieces[piece].start, pieces[piece].end):
            own |= {"title": whole, "track": str(piece + 1)}
        else:
            own["title"] = f"{whole} ({display_name(excerpt) or 'excerpt'})"
        return {key: value for key, value in own.items() if value}

    return [tags(each) for each in excerpts]
