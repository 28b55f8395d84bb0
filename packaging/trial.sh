#!/usr/bin/env bash
# Tries what build.sh made on a bare Debian without Python. Run it as root, on Debian.
# usage: trial.sh [FOLDER]      FOLDER keeps the bare system for the next run, and the results.
# SONG names a recording to time the start with. SKIP names parts to leave out, such as "lint timing".
set -euo pipefail
[ -n "${TRIAL_IS_PRIVATE:-}" ] || TRIAL_IS_PRIVATE=1 exec unshare --mount "$0" "$@" # its mounts end with it
work=$(realpath -m "${1:-/tmp/msa-gui-trial}")
cd "$(dirname "${BASH_SOURCE[0]}")/.."
checkout=$PWD programs=$PWD/build/venv/bin root=$work/system results=$work/results
deb=$(echo dist/*.deb) archive=$(echo dist/*.tar.gz) song="/songs/Demo song.flac"
[ -f "$deb" ] || { echo "trial: run packaging/build.sh first" >&2; exit 1; }
[ ! -e "$work" ] || [ -d "$work/packages" ] || { echo "trial: $work exists and is not a trial's" >&2; exit 1; }
export PYTHONPATH=$checkout DEBIAN_FRONTEND=noninteractive
unset PYTHONDONTWRITEBYTECODE QT_QPA_PLATFORM
mapfile -t blas < <(env | grep ^OPENBLAS_) # these change the last digit of a result

as_root() { chroot "$root" env -i PATH=/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"; }
apt_get() { as_root apt-get -y -qq --no-install-recommends -o Dpkg::Options::=--force-unsafe-io "$@"; } >>"$results/apt.log" 2>&1
# usage: as_user FOLDER COMMAND...      The folder is made among the results.
as_user() {
    install -d -o 1000 "$results/$1"
    chroot --userspec 1000:1000 "$root" env -i -C "/results/$1" PATH=/usr/bin HOME=/home/ada LANG=C.UTF-8 \
        DISPLAY="$DISPLAY" "${blas[@]}" "${@:2}"
}
read_only() { mount --bind -o ro "$1" "$root$2"; }

prepare() {
    local tool missing=()
    for tool in debootstrap:debootstrap lintian:lintian xvfb:Xvfb xdotool:xdotool \
        desktop-file-utils:desktop-file-validate; do
        command -v "${tool#*:}" >/dev/null || missing+=("${tool%:*}")
    done
    [ ${#missing[@]} = 0 ] || { apt-get update -qq && apt-get install -y -qq --no-install-recommends "${missing[@]}"; }
    mkdir -p "$work/packages"
    if [ ! -d "$work/bare" ]; then
        rm -rf "$work/new"
        # With what any desktop has for its menus and file types.
        debootstrap --variant=minbase --include=shared-mime-info,desktop-file-utils,hicolor-icon-theme,libglib2.0-bin \
            "$(. /etc/os-release && echo "$VERSION_CODENAME")" "$work/new" >"$work/debootstrap.log"
        rm "$work"/new/var/cache/apt/archives/*.deb
        mv "$work/new" "$work/bare"
    fi
    rm -rf --one-file-system "$root" "$results"
    cp -a "$work/bare" "$root"
    mkdir "$results" "$root"/{results,songs,trial,dist}
    "$programs/python" packaging/trial/songs.py "$root/songs"
    mount -t proc proc "$root/proc"
    mount -t tmpfs tmpfs "$root/dev/shm"
    mount --bind "$work/packages" "$root/var/cache/apt/archives"
    mount --bind "$results" "$root/results"
    read_only packaging/trial /trial
    read_only dist /dist
    as_root useradd --create-home --uid 1000 ada
    echo 'pcm.!default { type file; slave.pcm "null"; file "|/trial/speaker.sh"; format "raw" }' \
        >"$root/home/ada/.asoundrc"
    as_user . sh -c ': >~/played.raw'
}

lint() {
    [ "$(stat -c %s "$deb")" -le 200000000 ]
    desktop-file-validate packaging/linux/msa-gui.desktop
    lintian --allow-root --fail-on error "$deb"
}

install_package() {
    apt_get update
    apt_get install "/$deb"
    read_only "$root/usr/lib/msa-gui" /usr/lib/msa-gui
    [ -z "$(find "$root/usr/bin" -name 'python*')" ]
    [ -f "$root/usr/share/icons/hicolor/scalable/apps/msa-gui.svg" ]
    # GTK's dialogs are used only where there is GTK.
    as_root sh -c "cd /usr/lib/msa-gui/_internal && ! find . -type f -name '*.so*' ! -name libqgtk3.so |
        LD_LIBRARY_PATH=\$PWD xargs ldd | grep 'not found' | sort -u | grep ."
    as_user . msa --version
    as_user . msa --run-script /dev/stdin <packaging/check_imports.py
}

commands() {
    local methods formats
    methods=$("$programs/python" -c 'from msa_gui.pipeline.methods import METHODS; print(*METHODS)')
    formats=$("$programs/python" -c 'from msa_gui.formats import FORMATS as f; print(*(n for n in f if f[n].writable))')
    as_user commands /trial/commands.sh /songs "$methods" "$formats"
    # The checkout is the reference. Its charts have other fonts, and encoders differ from run to run.
    mkdir "$results/checkout"
    env -C "$results/checkout" PATH="$programs:$PATH" MSA_GUI_HOME="$root/tmp/checkout" \
        "$checkout/packaging/trial/commands.sh" "$root/songs" "$methods" "$formats"
    diff -r -x charts -x sound -I 'Demo song.flac' "$results/checkout" "$results/commands"
}

window() {
    as_user window msa --run-script /trial/window.py "$song"
    ls "$results/window/files"
}

# As a file manager opens a file: by its type's default program.
open_file() {
    local id shown=false
    as_user . gio open "$1"
    for _ in {1..120}; do
        sleep 0.5
        id=$(xdotool search --onlyvisible --class 'Music Structure Explorer' | head -1) || continue
        [[ $(xdotool getwindowname "$id") != "$(basename "$1")"* ]] || { shown=true; break; }
    done
    id=$(xdotool getwindowpid "$id")
    kill "$id"
    while [ -e "/proc/$id/exe" ]; do sleep 0.1; done
    $shown
}

desktop() {
    local file type
    for file in "$root"/songs/formats/*.{wav,aiff,flac,mp3,ogg,m4a,opus,wma}; do
        type=$(as_user . gio info -a standard::content-type "${file#"$root"}" | sed -n 's/.*content-type: //p')
        [[ $(as_user . gio mime "$type") == *msa-gui.desktop* ]] || { echo "not offered for $type"; false; }
    done
    open_file /songs/formats/mp3.mp3
    open_file /results/window/files/save.msa
    [ ! -s "$root/home/ada/.local/state/msa-gui/errors.log" ]
}

# Both run outside the bare system, so that they have the same fonts and libraries.
timing() {
    "$programs/python" packaging/trial/start_times.py "$root/usr/lib/msa-gui" "$programs" "${SONG:-$root$song}"
}

remove_package() {
    umount "$root/usr/lib/msa-gui"
    apt_get remove msa-gui
    if find "$root"/{usr,etc,var/lib} | grep -E '[/-]msa\b'; then false; fi
    if grep -rlE 'msa-(gui|project)' "$root"/usr/share/{applications,mime}; then false; fi
}

portable() {
    apt_get remove libportaudio2 'libjack*'
    mkdir "$root/opt/My programs"
    tar -xf "$archive" -C "$root/opt/My programs"
    read_only "$root/opt" /opt
    as_user portable "/opt/My programs/msa-gui/msa" --run-script /trial/window.py "$song" --play
    as_user portable "/opt/My programs/msa-gui/msa-gui" --demo --screenshot demo.png
}

export DISPLAY=
prepare
coproc SERVER { exec Xvfb -displayfd 1 -screen 0 1600x1000x24 -nolisten tcp -noreset 2>/dev/null; }
trap 'kill $SERVER_PID' EXIT
read -r -u "${SERVER[0]}" DISPLAY
DISPLAY=:$DISPLAY

failed=()
for part in lint install_package commands window desktop timing remove_package portable; do
    [[ " ${SKIP:-} " != *" $part "* ]] || continue
    echo "== $part, at $SECONDS s"
    set +e # within `if` or `||`, a failing line would not end the part
    (set -eE; trap 'echo "failed: $BASH_COMMAND"' ERR; $part)
    status=$?
    set -e
    [ $status = 0 ] || { failed+=("$part"); echo "FAILED: $part"; }
done
echo "trial: $SECONDS s; the pictures and files are in $results"
[ ${#failed[@]} = 0 ] || { echo "trial: failed: ${failed[*]}" >&2; exit 1; }
echo "trial: everything passed"
