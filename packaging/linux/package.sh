#!/usr/bin/env bash
# Packs dist/msa-gui/ as a .deb and as an archive. build.sh calls it. usage: package.sh VERSION
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
version=$1 here=packaging/linux root=build/deb
architecture=$(dpkg --print-architecture)
maintainer=${MAINTAINER:-$(git log -1 --format='%an <%ae>')}

# The two programs differ only in name, and each holds all the bytecode.
ln -f dist/msa-gui/msa-gui dist/msa-gui/msa
find dist/msa-gui/_internal -type f -exec chmod 644 {} +
tar --create --owner 0 --group 0 --directory dist msa-gui | gzip -4 >"dist/msa-gui-$version-linux-$(uname -m).tar.gz"

rm -rf $root
mkdir -p $root/DEBIAN $root/usr/{bin,lib}
cp -al dist/msa-gui $root/usr/lib/
rm -r $root/usr/lib/msa-gui/_internal/portaudio # the package depends on the system's
ln -s ../lib/msa-gui/{msa,msa-gui} $root/usr/bin/
share() { install -D -m 644 "$1" "$root/usr/share/$2"; }
share $here/msa-gui.desktop applications/msa-gui.desktop
share $here/msa-gui.xml mime/packages/msa-gui.xml
share msa_gui/ui/icons/app.svg icons/hicolor/scalable/apps/msa-gui.svg
share $here/lintian-overrides lintian/overrides/msa-gui
share <(cat $here/copyright LICENSE) doc/msa-gui/copyright
printf 'msa-gui (%s) unstable; urgency=medium\n\n  * See "What'\''s new" in the Help menu.\n\n -- %s  %s\n' \
    "$version" "$maintainer" "$(date -R)" | gzip -9n >$root/usr/share/doc/msa-gui/changelog.gz

control=$(<$here/control)
control=${control//$',\n'/,} # a list must be on one line
control=${control/\$VERSION/$version}
control=${control/\$ARCHITECTURE/$architecture}
control=${control/\$MAINTAINER/"$maintainer"}
control=${control/\$SIZE/$(du -sk $root/usr | cut -f1)}
echo "${control/\$GLIBC/$(getconf GNU_LIBC_VERSION | cut -d' ' -f2)}" >$root/DEBIAN/control
(cd $root && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
dpkg-deb --root-owner-group -Zxz -z1 --build $root "dist/msa-gui_${version}_$architecture.deb" >/dev/null
rm -r $root
