"""What a bundle leaves out, and the notices of what it keeps. An entry is (name, source, kind)."""

import json
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

from msa_gui.ui.help.licences import Notice, inner_libraries, package_notices

# Libraries import these only for features that we do not use.
UNUSED_MODULES = [
    *("_distutils_hack", "curses", "distutils", "lib2to3", "pip", "pkg_resources", "pydoc_data", "readline"),
    *("setuptools", "sqlite3", "tkinter", "numba.np.ufunc.omppool", "numba.np.ufunc.tbbpool"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "PySide6.QtNetwork", "PySide6.QtTest"),
]
_UNUSED_FILES = re.compile(
    r"""PySide6/(Qt/)?translations/
    | /plugins/(egldeviceintegrations|generic|networkinformation|tls|wayland-graphics|xcbglintegrations)
    | /plugins/imageformats/(?!(lib)?qsvg)
    | /plugins/platforms/(lib)?q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc)
    | virtualkeyboard | opengl32sw | libportaudio.*-asio
    | ^sklearn/datasets/(data|descr|images)/ | /tests/ | \.(c|cpp|h|pxd|pxi|pyx|tp)$""",
    re.VERBOSE,
)
# Of Linux's own libraries, only those that a desktop may lack. A copy of any other would hide the system's,
# which its drivers and plug-ins were built for.
_COPIED = re.compile(r"lib(python|bz2|xcb-(cursor|icccm|image|keysyms|render-util|util))")
_PORTAUDIO = re.compile(r"lib(portaudio|jack|db)\b")


def _name(entry):
    return Path(entry[0]).as_posix()


def _is_system_library(entry):
    return entry[2] == "BINARY" and not Path(entry[1]).is_relative_to(sys.prefix)


def used(entries):
    return [each for each in entries if not _UNUSED_FILES.search(_name(each))]


def _needed_by(path):
    return re.findall(r"NEEDED +(\S+)", subprocess.check_output(["objdump", "-p", path], text=True))


def _without_unused_qt(binaries):
    """Leave out the libraries that only dropped plug-ins asked for."""
    spare = {Path(each[0]).name: each for each in binaries if each[0].startswith("PySide6/Qt/lib/")}
    kept = [each for each in binaries if each not in spare.values()]
    for name, source, _ in kept:  # it grows meanwhile
        if name.startswith("PySide6/"):
            kept += [spare.pop(each) for each in _needed_by(source) if each in spare]
    return kept


def _stripped(entry, folder):
    """Only Python and LLVM: strip damages some libraries that were patched to go into a wheel."""
    name, source, kind = entry
    if not re.match(r"libpython|.*lib-dynload/|llvmlite/", name):
        return entry
    subprocess.run(["strip", "--strip-unneeded", "-o", folder / Path(name).name, source], check=True)
    return name, str(folder / Path(name).name), kind


def for_linux(binaries, datas, work):
    """The binaries, the data, and the files that were copied from the system."""
    kept, copied = [], []
    for entry in _without_unused_qt(binaries):
        name, source, kind = entry
        if not _is_system_library(entry):
            kept.append(_stripped(entry, work))
        elif _COPIED.match(name) or _PORTAUDIO.match(name):
            kept.append(
                (f"portaudio/{name}", source, kind) if _PORTAUDIO.match(name) else _stripped(entry, work)
            )
            copied += [source] * (not name.startswith("libpython"))
    names = {each[0] for each in kept}
    return kept, [each for each in datas if each[2] != "SYMLINK" or each[1] in names], copied


def _system_notices(paths):
    """From Debian's records, with the common licences that they refer to."""
    if paths and not shutil.which("dpkg-query"):
        sys.exit("The notices of the system's libraries are taken from dpkg: build on Debian or Ubuntu.")

    def query(*arguments):
        return subprocess.check_output(["dpkg-query", *arguments], text=True)

    for package in sorted({query("-S", f"*/{Path(each).resolve().name}").split(":")[0] for each in paths}):
        text = Path("/usr/share/doc", package, "copyright").read_text(errors="replace")
        common = sorted(set(re.findall(r"/usr/share/common-licenses/[\w.-]*\w", text)))
        texts = [text, *(f"--- {Path(each).name} ---\n\n{Path(each).read_text()}" for each in common)]
        yield Notice(package, query("-Wf", "${Version} ", package).split()[0], "\n\n".join(texts))


def _check_inner_libraries(entries):
    """PyAV's wheel names none of the libraries that it holds, and they change between its releases."""
    known = [each["files"] for each in inner_libraries()["av"]]
    inner = (Path(each[0]).name for each in entries if re.match(r"av(\.libs|/\.dylibs)/\w", _name(each)))
    if unknown := [name for name in inner if not any(re.match(pattern, name) for pattern in known)]:
        sys.exit(f"msa_gui/ui/data/libraries.toml has no notice for {', '.join(unknown)}")


def write_notices(entries, copied, work):
    """notices.json for Help > About, and the same as NOTICES.txt."""
    _check_inner_libraries(entries)
    owners = metadata.packages_distributions()
    tops = {re.split(r"[./]", _name(each))[0] for each in entries}
    names = {name for top in tops for name in owners.get(top, ())} - {"msa-gui"}
    packages = map(metadata.distribution, names | {"pyinstaller"})  # whose loader starts both programs
    notices = [*package_notices(packages), *_system_notices(copied)]
    (work / "notices.json").write_text(json.dumps(notices))
    texts = (f"{'=' * 80}\n{each.name} {each.version}\n{'=' * 80}\n\n{each.text}\n" for each in notices)
    terms = (
        "This bundle as a whole may be handed on under the GNU GPL, version 3. Its parts and their terms:\n"
    )
    (work / "NOTICES.txt").write_text("\n".join([terms, *texts]), encoding="utf-8")
