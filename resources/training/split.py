"""The Billboard songs in three parts that share no artist and no title."""

import csv
import hashlib
import re
from pathlib import Path

SHARES = {"training": 65, "validation": 17, "test": 18}  # per cent of the artists


def _plain(text: str) -> str:
    return re.sub(r"^the |[^a-z0-9]", "", text.strip().lower())


def _links(artist: str, title: str) -> set[str]:
    """What ties songs together: each name in the credit, so that duets follow their singers, and covers."""
    names = re.split(r",|&|/| and | with | featuring ", artist, flags=re.I)
    return {_plain(name) for name in names if _plain(name)} | {f"~{_plain(title)}"}


def split(billboard: Path) -> dict[str, list[str]]:
    """The ids in each part. A hash of the group's first name decides, so no seed can move a song."""
    groups: list[tuple[set[str], list[str]]] = []
    with (billboard / "index.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            links, ids = _links(row["artist"], row["title"]), [row["id"]]
            for other in [group for group in groups if group[0] & links]:
                groups.remove(other)
                links, ids = links | other[0], ids + other[1]
            groups.append((links, ids))
    lots = [part for part, share in SHARES.items() for _ in range(share)]
    parts: dict[str, list[str]] = {part: [] for part in SHARES}
    for links, ids in groups:
        parts[lots[int(hashlib.sha256(min(links).encode()).hexdigest(), 16) % len(lots)]] += ids
    return {part: sorted(ids) for part, ids in parts.items()}
