#!/usr/bin/env bash
# Builds the installers of this system in dist/: a .deb and an archive, a Windows installer, or a disk image.
# PYTHON chooses the interpreter. On Windows, run it in Git Bash.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
unset PYTHONPATH PYTHONDONTWRITEBYTECODE
umask 022

case $(uname) in
    Linux) system=linux programs=build/venv/bin msa=dist/msa-gui/msa ;;
    Darwin) system=macos programs=build/venv/bin msa="dist/Music Structure Explorer.app/Contents/MacOS/msa" ;;
    *) system=windows programs=build/venv/Scripts msa=dist/msa-gui/msa.exe ;;
esac

# An environment of its own, or the libraries' optional imports would bring the test tools along.
if [ $system = windows ]; then "${PYTHON:-python}" -m venv build/venv; else packaging/setup.sh --bundle; fi
$programs/python -m pip install --quiet --disable-pip-version-check --no-compile --prefer-binary . "pyinstaller>=6.11"
version=$($programs/msa --version | tr -d '\r')

rm -rf dist
# Bytecode that is not compressed loads sooner, and the installers compress it anyway.
PYINSTALLER_ZLIB_COMPRESSION_LEVEL=0 $programs/pyinstaller --noconfirm --log-level WARN packaging/msa-gui.spec
cp build/msa-gui/NOTICES.txt dist/msa-gui/
"$msa" --run-script packaging/check_imports.py
packaging/$system/package.sh "${version#msa }"
du -sm dist/*
