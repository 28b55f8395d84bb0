"""The notices of the app and of all that it runs on. No Qt: the build of a bundle uses this too."""

import json
import platform
import re
import sys
import sysconfig
import tomllib
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from msa_gui.ui.help.pages import manual_folder
from msa_gui.version import VERSION

_DATA = Path(__file__).parents[1] / "data"
_BUNDLED = _DATA / "notices.json"  # only a bundle has it
_NOTICE_FILE = re.compile(r"(?i)(?!.*\.pyc?$).*(licen[cs]e|copying|notice|authors)")


class Notice(NamedTuple):
    """One component's licence. `version` is empty for a library inside another's package."""

    name: str
    version: str
    text: str


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace").replace("\f", "").strip("\n")


def package_key(name: str) -> str:
    return re.sub(r"[-_.]+", "-", name).lower()


def licence_text(name: str) -> str:
    return f"--- {name} ---\n\n{_read(_DATA / 'licences' / f'{name}.txt')}"


def inner_libraries() -> dict[str, list[dict[str, Any]]]:
    """The entries of libraries.toml, by the package that holds them."""
    return tomllib.loads(_read(_DATA / "libraries.toml"))


def required_packages() -> list[metadata.Distribution]:
    """The installed packages that ours needs, directly or not."""
    found, wanted = {}, ["msa-gui"]
    while wanted:
        name = package_key(wanted.pop())
        if name not in found and (package := next(iter(metadata.distributions(name=name)), None)):
            found[name] = package
            needs = (each for each in package.requires or () if not re.search(r"\bextra\s*==", each))
            wanted += (re.split(r"[^\w.-]", each)[0] for each in needs)
    return [package for name, package in found.items() if name != "msa-gui"]


def _package_notice(package: metadata.Distribution) -> Notice:
    fields = package.metadata.json
    classified = (each for each in fields.get("classifier", ()) if each.startswith("License ::"))
    terms = str(fields.get("license_expression") or fields.get("license") or next(classified, ""))
    paths = [
        (each, Path(str(each.locate()))) for each in package.files or () if _NOTICE_FILE.match(each.name)
    ]
    texts = [f"--- {name} ---\n\n{_read(path)}" for name, path in paths if path.is_file()]
    heading = "" if texts and "\n" in terms else terms  # some put their whole licence there
    return Notice(package.name, package.version, "\n\n".join(filter(None, (heading, *texts))))


def _python_notice() -> Notice:
    places = (Path(folder, "LICENSE.txt") for folder in (sysconfig.get_path("stdlib"), sys.base_prefix))
    text = next(
        (_read(each) for each in places if each.is_file()), "See https://docs.python.org/3/license.html"
    )
    return Notice("Python", platform.python_version(), text)


def package_notices(packages: Iterable[metadata.Distribution]) -> Iterator[Notice]:
    """Ours, Python's and each package's, each followed by those of the libraries inside it."""
    yield Notice("msa-gui", VERSION, _read(manual_folder() / "LICENSE"))
    inner = inner_libraries()
    for notice in (
        _python_notice(),
        *sorted(map(_package_notice, packages), key=lambda each: each.name.lower()),
    ):
        yield notice
        for library in inner.get(package_key(notice.name), ()):
            texts = (library["notice"], *map(licence_text, library["terms"]))
            yield Notice(library["name"], "", "\n\n".join(texts))


def notices() -> list[Notice]:
    if _BUNDLED.is_file():
        return [Notice(*each) for each in json.loads(_BUNDLED.read_bytes())]
    return list(package_notices(required_packages()))
