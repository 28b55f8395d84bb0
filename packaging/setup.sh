#!/usr/bin/env bash
# Installs what is missing: Qt's and PortAudio's system libraries, and the app in .venv.
# usage: setup.sh [--tests | --bundle]      PYTHON chooses the interpreter.
# --tests adds the test tools and Xvfb. --bundle installs what build.sh needs, and makes build/venv instead.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

say() { echo "setup: $*" >&2; }

extra='' mode=${1:-}
case $mode in
    "" | --bundle) ;;
    --tests) extra='[test]' ;;
    *) say "usage: setup.sh [--tests | --bundle]"; exit 2 ;;
esac

# Each is the Debian package, then what it provides.
LIBRARIES=(
    libportaudio2:libportaudio.so.2 libegl1:libEGL.so.1 libgl1:libGL.so.1 libglib2.0-0:libglib-2.0.so.0
    libdbus-1-3:libdbus-1.so.3 libfontconfig1:libfontconfig.so.1 libfreetype6:libfreetype.so.6
    libx11-6:libX11.so.6 libx11-xcb1:libX11-xcb.so.1 libxcb1:libxcb.so.1 libxcb-cursor0:libxcb-cursor.so.0
    libxcb-icccm4:libxcb-icccm.so.4 libxcb-image0:libxcb-image.so.0 libxcb-keysyms1:libxcb-keysyms.so.1
    libxcb-randr0:libxcb-randr.so.0 libxcb-render0:libxcb-render.so.0
    libxcb-render-util0:libxcb-render-util.so.0 libxcb-shape0:libxcb-shape.so.0 libxcb-shm0:libxcb-shm.so.0
    libxcb-sync1:libxcb-sync.so.1 libxcb-util1:libxcb-util.so.1 libxcb-xfixes0:libxcb-xfixes.so.0
    libxcb-xkb1:libxcb-xkb.so.1 libxkbcommon0:libxkbcommon.so.0 libxkbcommon-x11-0:libxkbcommon-x11.so.0
)
TEST_PROGRAMS=(xvfb:xvfb-run xauth:xauth espeak-ng:espeak-ng poppler-utils:pdftotext)

# Failing here is not fatal: without these libraries `msa` still works, and the app says what it lacks.
apt_install() {
    local as_root=()
    if ! command -v apt-get >/dev/null; then
        say "please install these with your package manager (Debian's names): $*"
        return
    elif [ "$(id -u)" != 0 ]; then
        if ! command -v sudo >/dev/null; then
            say "please run as root: apt-get install $*"
            return
        fi
        say "using sudo to install: $*"
        as_root=(sudo)
    else
        say "installing: $*"
    fi
    "${as_root[@]}" apt-get update -qq >&2 || true
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" \
        >/dev/null || say "could not install: $*"
}

install_system_packages() {
    local known entry missing=()
    known=$(PATH="$PATH:/sbin:/usr/sbin" ldconfig -p 2>/dev/null || true)
    for entry in "${LIBRARIES[@]}"; do
        [[ $known == *"${entry#*:} "* ]] || missing+=("${entry%:*}")
    done
    [ -n "$(find /usr/share/fonts -name '*.[ot]t[fc]' -print -quit 2>/dev/null)" ] || missing+=(fonts-dejavu-core)
    if [ -n "$extra" ]; then
        for entry in "${TEST_PROGRAMS[@]}"; do
            command -v "${entry#*:}" >/dev/null || missing+=("${entry%:*}")
        done
    fi
    if [ "$mode" = --bundle ]; then
        command -v objdump >/dev/null || missing+=(binutils)
        if [[ $known != *libpython3* ]] && [[ $(realpath "$(command -v "$(find_python)")") == /usr/bin/* ]]; then
            missing+=(libpython3-dev) # Debian's python3 comes without the library that PyInstaller needs
        fi
    fi
    [ ${#missing[@]} = 0 ] || apt_install "${missing[@]}"
}

find_python() {
    local candidate
    for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    say "Python 3.11 or later is needed, and none was found"
    return 1
}

make_environment() {
    local python
    python=$(find_python)
    if ! "$python" -c 'import ensurepip' 2>/dev/null; then
        apt_install "$("$python" -c 'import sys; print("python%d.%d-venv" % sys.version_info[:2])')"
    fi
    "$python" -m venv --clear "$1"
}

[ "$(uname)" != Linux ] || install_system_packages
if [ "$mode" = --bundle ]; then
    build/venv/bin/python -c '' 2>/dev/null || make_environment build/venv
    exit
fi

# The folder is part of the stamp because an environment does not survive being moved.
stamp="$(cksum <pyproject.toml) $PWD"
done_before=$(cat .venv/installed 2>/dev/null || true)
if [ ! -x .venv/bin/python ] || [[ $done_before != "$stamp$extra" && $done_before != "${stamp}[test]" ]]; then
    [[ $done_before == *" $PWD" || $done_before == *" ${PWD}[test]" ]] && [ -x .venv/bin/python ] || make_environment .venv
    say "installing Python packages into .venv, which takes a minute or two"
    # The tests import little of what they install, so compiling it all would only cost them a minute.
    .venv/bin/python -m pip install --quiet --disable-pip-version-check ${extra:+--no-compile} --editable ".$extra" >&2
    # Compile now what the first run would otherwise wait for.
    .venv/bin/python -m compileall -q msa_gui
    echo "$stamp$extra" >.venv/installed
fi
