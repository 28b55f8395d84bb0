#!/usr/bin/env bash
# Installs what is missing and opens the window. usage: run.sh [SONG | PROJECT] [--demo]
set -euo pipefail
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
"$here/setup.sh"
exec "$here/../.venv/bin/msa-gui" "$@"
