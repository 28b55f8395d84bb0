"""The files of the manual."""

import re
from pathlib import Path

_PACKAGE = Path(__file__).parents[2]


def manual_folder() -> Path:
    """It holds README.md, docs/ and their pictures: a copy in the package (see setup.py), or the checkout."""
    copy = _PACKAGE / "manual"
    return copy if copy.is_dir() else _PACKAGE.parent


def pages() -> dict[Path, str]:
    """Each page with its title, in the order of the README's table."""
    folder = manual_folder()
    table = (folder / "README.md").read_text(encoding="utf-8").partition("## Documentation")[2]
    listed = [folder / name for name in re.findall(r"\]\(([\w/-]+\.md)\)", table)]
    paths = dict.fromkeys([*listed, *sorted(folder.glob("docs/*.md")), folder / "CHANGELOG.md"])
    return {path: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for path in paths}


def anchor_of(heading: str) -> str:
    """As GitHub names it in a link."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
