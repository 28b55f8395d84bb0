#!/usr/bin/env bash
# Runs every command, method and export of the `msa` on the PATH, into the current folder.
# usage: commands.sh SONGS METHODS FORMATS
set -euo pipefail
trap 'echo "failed: $BASH_COMMAND" >&2' ERR
song="$1/Demo song.flac" clip=$1/formats/wav.wav

for method in $2; do msa analyze "$song" --method "$method" --names -o "$method.lab"; done
for format in $3; do msa analyze "$song" --format "$format" >"export.$format"; done
msa analyze "$clip" --method laplacian --harmonic -o harmonic.lab
msa analyze "$1/formats" --jobs 2 --out-dir formats
[ "$(find formats -name '*.lab' | wc -l)" = "$(find "$1/formats" -type f | wc -l)" ]
msa evaluate fused.lab ridge.lab --full >scores.txt
msa agree fused.lab ridge.lab l1.lab >agreement.txt
for format in jams midi svl; do msa convert "export.$format" >"from-$format.lab"; done
mkdir charts sound
for ending in pdf svg png; do msa chart "$song" --capo 2 -o "charts/chart.$ending"; done
for ending in wav flac mp3 ogg m4a; do
    msa fit "$song" --length 1:20 -o "sound/fit.$ending" >fit.txt
    msa analyze "sound/fit.$ending" >/dev/null
done
msa loop "$song" -o sound/loop.ogg >loops.txt
