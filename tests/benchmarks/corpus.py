"""What the benchmarks share: the annotated music, and Markdown tables that go into the docs."""

import re
from pathlib import Path

from msa_gui.audio.decode import AUDIO_SUFFIXES

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
SETS = ("rendered", "songs", "classical")


def pieces(folder):
    if not folder.is_dir():
        raise SystemExit(f"Skipped: the annotated music is not at {folder}.")
    return [path for path in sorted(folder.iterdir()) if path.suffix in AUDIO_SUFFIXES]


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
