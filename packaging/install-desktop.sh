#!/usr/bin/env bash
# Puts this checkout's app in the user's applications menu on Linux.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
"$root/packaging/setup.sh"
install -D -m 644 "$root/msa_gui/ui/icons/app.svg" "$data/icons/hicolor/scalable/apps/msa-gui.svg"
install -D -m 644 "$root/packaging/linux/msa-gui.xml" "$data/mime/packages/msa-gui.xml"
! command -v update-mime-database >/dev/null || update-mime-database "$data/mime"
mkdir -p "$data/applications"
{
    grep -v '^Exec=' "$root/packaging/linux/msa-gui.desktop"
    printf 'Exec="%s" %%f\n' "$root/.venv/bin/msa-gui"
} >"$data/applications/msa-gui.desktop"
echo "Installed $data/applications/msa-gui.desktop"
