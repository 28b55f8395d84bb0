#!/usr/bin/env bash
# Installs what is missing and runs every check. Arguments go to pytest.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
packaging/setup.sh --tests
export PATH="$PWD/.venv/bin:$PATH"

ruff check .
ruff format --check .
mypy
lint-imports
if command -v xvfb-run >/dev/null; then
    QT_QPA_PLATFORM=xcb xvfb-run --auto-servernum --server-args="-screen 0 1600x1000x24" \
        pytest --numprocesses 2 --dist loadgroup "$@"
else
    QT_QPA_PLATFORM=offscreen pytest --numprocesses 2 --dist loadgroup "$@"
fi
