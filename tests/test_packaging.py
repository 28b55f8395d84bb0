"""What can be checked of the installers without building them. packaging/trial.sh does the rest."""

import plistlib
import runpy
from pathlib import Path

from msa_gui.version import VERSION

ROOT = Path(__file__).parents[1]


def test_the_changelog_begins_with_this_version():
    assert (ROOT / "CHANGELOG.md").read_text("utf-8").split("\n## ")[1].split()[0] == VERSION


def test_the_mac_app_starts_the_window_and_may_compile_the_ear_model():
    folder = ROOT / "packaging" / "macos"
    keys = plistlib.loads((folder / "Info.plist").read_bytes())
    assert keys["CFBundleExecutable"] == "msa-gui" and keys["LSBackgroundOnly"] is False
    assert ["msa"] in [each.get("CFBundleTypeExtensions") for each in keys["CFBundleDocumentTypes"]]
    assert plistlib.loads((folder / "entitlements.plist").read_bytes())["com.apple.security.cs.allow-jit"]


def test_the_check_of_a_bundle_finds_what_is_imported_late(tmp_path, monkeypatch):
    package = tmp_path / "made_up"
    package.mkdir()
    (package / "__init__.py").write_text("import typing\nif typing.TYPE_CHECKING:\n    import _typeshed\n")
    (package / "late.py").write_text(
        "import numpy as np\ndef run():\n    import absent\n"
        "    from json import gone, loads\n    np.fft, np.lost\n"
    )
    monkeypatch.syspath_prepend(tmp_path)
    failures = runpy.run_path(str(ROOT / "packaging" / "check_imports.py"))["failures"]
    assert [each.split(":")[0] for each in failures(package)] == ["absent", "json.gone", "numpy.lost"]
