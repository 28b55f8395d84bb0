# PyInstaller's recipe for dist/msa-gui/, a folder that holds msa-gui and msa. Run build.sh.
import plistlib
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

import msa_gui

sys.path.append(SPECPATH)
import contents

here, work, package = Path(SPECPATH), Path(workpath), Path(msa_gui.__file__).parent


def icon(suffix, side):
    picture, path = QImage(side, side, QImage.Format.Format_ARGB32), str(work / f"app{suffix}")
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        QSvgRenderer(str(package / "ui" / "icons" / "app.svg")).render(painter)
    assert picture.save(path)
    return path


sources = (each.relative_to(package.parent).with_suffix("") for each in package.rglob("*.py"))
analysis = Analysis(
    [str(here / "frozen_entry.py")],
    hiddenimports=[".".join(each.parts).removesuffix(".__init__") for each in sources],
    datas=collect_data_files("msa_gui"),
    excludes=contents.UNUSED_MODULES,
    module_collection_mode={"msa_gui": "pyz+py"},  # the cache's key is a digest of the source
)
scripts, binaries, datas = analysis.scripts, contents.used(analysis.binaries), contents.used(analysis.datas)
# These hooks import their libraries at every start. PySide and frozen_entry.py do their work without that.
slow_hooks, copied = ["pyi_rth_multiprocessing"], []
if sys.platform == "linux":
    binaries, datas, copied = contents.for_linux(binaries, datas, work)
    slow_hooks.append("pyi_rth_pyside6")
scripts = [each for each in scripts if each[0] not in slow_hooks]
contents.write_notices([*analysis.pure, *binaries, *datas], copied, work)
datas.append(("msa_gui/ui/data/notices.json", str(work / "notices.json"), "DATA"))

windows_icon, mac_icon = icon(".ico", 256), icon(".icns", 512)
options = {"win32": {"icon": windows_icon}, "darwin": {"entitlements_file": str(here / "macos/entitlements.plist")}}
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, scripts, exclude_binaries=True, name=name, console=name == "msa", **options.get(sys.platform, {}))
    for name in ("msa-gui", "msa")
]
folder = COLLECT(*programs, binaries, datas, name="msa-gui")
if sys.platform == "darwin":
    keys = plistlib.loads((here / "macos" / "Info.plist").read_bytes())
    BUNDLE(
        folder,
        name=f"{keys['CFBundleName']}.app",
        icon=mac_icon,
        bundle_identifier=keys["CFBundleIdentifier"],
        version=msa_gui.__version__,
        info_plist=keys,
    )
