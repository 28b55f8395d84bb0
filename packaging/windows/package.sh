#!/usr/bin/env bash
# Packs dist/msa-gui/ as an installer. build.sh calls it. usage: package.sh VERSION
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
PATH="$PATH:/c/Program Files (x86)/NSIS"
makensis -V2 -WX -NOCD "-DVERSION=$1" packaging/windows/installer.nsi
