"""Copies the manual into the built package, for the Help menu. The rest is in pyproject.toml."""

import shutil
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

MANUAL = ("README.md", "CHANGELOG.md", "LICENSE", "docs/*.md", "resources/*.png")


class BuildWithManual(build_py):
    def run(self):
        package = Path(self.build_lib, "msa_gui")
        shutil.rmtree(package, ignore_errors=True)  # or what an earlier build left would go into the wheel
        super().run()
        if not self.editable_mode:
            for source in (path for pattern in MANUAL for path in Path().glob(pattern)):
                target = package / "manual" / source
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(source, target)


setup(cmdclass={"build_py": BuildWithManual})
