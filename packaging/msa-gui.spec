# PyInstaller's recipe for dist/msa-gui/, a folder that holds msa-gui and msa. Run build.sh.
import sys
from pathlib import Path

root = Path(SPECPATH).parent
analysis = Analysis(
    [str(root / "packaging" / "frozen_entry.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "msa_gui" / "ui" / "icons"), "msa_gui/ui/icons"),
        (str(root / "msa_gui" / "ui" / "data"), "msa_gui/ui/data"),
        (str(root / "msa_gui" / "learned" / "*.npz"), "msa_gui/learned"),
    ],
    excludes=["tkinter", "matplotlib", "pandas", "pytest", "hypothesis", "mypy", "cvxpy", "jams", "IPython", "torch"],
)
modules = PYZ(analysis.pure)
programs = [
    EXE(modules, analysis.scripts, exclude_binaries=True, name=name, console=name == "msa")
    for name in ("msa-gui", "msa")
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="msa-gui")
if sys.platform == "darwin":  # Finder offers Open With only for a bundle that says what it opens
    songs = {"CFBundleTypeRole": "Viewer", "LSItemContentTypes": ["public.audio", "public.movie"]}
    projects = {"CFBundleTypeRole": "Editor", "CFBundleTypeExtensions": ["msa"]}
    BUNDLE(
        folder,
        name="Music Structure Explorer.app",
        info_plist={"CFBundleDocumentTypes": [songs, projects], "LSBackgroundOnly": False},
    )
