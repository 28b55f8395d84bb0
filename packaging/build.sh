#!/usr/bin/env bash
# Builds dist/msa-gui/, a folder that runs without Python.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
packaging/setup.sh
.venv/bin/python -m pip install --quiet --disable-pip-version-check "pyinstaller>=6.10"
.venv/bin/pyinstaller --noconfirm --log-level WARN packaging/msa-gui.spec
echo "Built dist/msa-gui/msa-gui and dist/msa-gui/msa"
