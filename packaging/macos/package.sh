#!/usr/bin/env bash
# Packs the app as a disk image. build.sh calls it. usage: package.sh VERSION
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
name="Music Structure Explorer" root=build/image
rm -rf $root
mkdir $root
ditto "dist/$name.app" "$root/$name.app"
cp dist/msa-gui/NOTICES.txt $root/
ln -s /Applications $root/
hdiutil create -volname "$name" -srcfolder $root -format ULFO -ov "dist/msa-gui-$1-macos-$(uname -m).dmg"
