#!/bin/sh
# ALSA's output goes here: it is kept in ~/played.raw, and taken at about the pace of a real device.
while head -c 35280 >"$HOME/block$$" && [ -s "$HOME/block$$" ]; do
    cat "$HOME/block$$" >>"$HOME/played.raw"
    sleep 0.1
done
rm "$HOME/block$$"
