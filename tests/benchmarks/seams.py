"""Judges a jump by people's bars and chords, and its join by the sound."""

import functools

import mir_eval
import numpy as np

_OFF_THE_BEAT = 0.15  # of a beat, by which the two ends of a jump may differ
_INTO_THE_BEAT = 0.2  # seconds on each side at which chords are compared, since annotated changes are inexact


def keeps_place(beats, jump):
    """`beats` are (n, 2) times and places in the bar."""
    counts = np.interp(jump, beats[:, 0], np.arange(len(beats)))
    nearest = np.round(counts).astype(int)
    offsets = counts - nearest
    if abs(offsets[0] - offsets[1]) > 0.5:  # both are about halfway between beats
        nearest = np.floor(counts).astype(int)
        offsets = counts - nearest
    return beats[nearest[0], 1] == beats[nearest[1], 1] and abs(offsets[0] - offsets[1]) <= _OFF_THE_BEAT


@functools.cache
def triad(label):
    root, semitones, _ = mir_eval.chord.encode(label)
    return root, tuple(semitones[:8])


def keeps_chord(rows, jump):
    """It leads to the chord that would have come anyway, or comes from the one that did lead there."""
    starts = [row[0] for row in rows]

    def at(time):
        return triad(rows[max(np.searchsorted(starts, time, "right") - 1, 0)][2])

    return any(at(jump[0] + side) == at(jump[1] + side) for side in (_INTO_THE_BEAT, -_INTO_THE_BEAT))


def click_and_step(samples, frame, rate):
    """The sharpest corner of the waveform within 35 ms of `frame`, and the change of level in dB from the
    half second before it to the one after."""
    half, near = rate // 2, round(0.035 * rate)
    if not half <= frame <= len(samples) - half:
        return np.zeros(2)
    sound = samples[frame - half : frame + half].mean(axis=1, dtype=float)
    step = (sound[half:].std() + 1e-5) / (sound[:half].std() + 1e-5)
    return np.array([np.abs(np.diff(sound[half - near : half + near], 2)).max(), abs(20 * np.log10(step))])
