"""The Billboard songs in three parts that share no artist and no title."""

import csv
import hashlib
import re
from pathlib import Path

SHARES = {"training": 65, "validation": 17, "test": 18}  # per cent of the artists


def _normalised(text: str) -> str:
    return re.sub(r"^the |[^a-z0-9]", "", text.strip().lower())


def _group_keys(artist: str, title: str) -> set[str]:
    """Songs that share a key stay together: each name in the credit, for duets, and the title, for covers."""
    names = re.split(r",|&|/| and | with | featuring ", artist, flags=re.I)
    return {_normalised(name) for name in names if _normalised(name)} | {f"~{_normalised(title)}"}


def split(billboard: Path) -> dict[str, list[str]]:
    """The ids in each part. A hash of the group's first name decides, so no seed can move a song."""
    groups: list[tuple[set[str], list[str]]] = []
    with (billboard / "index.tsv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            keys, ids = _group_keys(row["artist"], row["title"]), [row["id"]]
            for other in [group for group in groups if group[0] & keys]:
                groups.remove(other)
                keys, ids = keys | other[0], ids + other[1]
            groups.append((keys, ids))
    buckets = [part for part, share in SHARES.items() for _ in range(share)]
    parts: dict[str, list[str]] = {part: [] for part in SHARES}
    for keys, ids in groups:
        parts[buckets[int(hashlib.sha256(min(keys).encode()).hexdigest(), 16) % len(buckets)]] += ids
    return {part: sorted(ids) for part, ids in parts.items()}
