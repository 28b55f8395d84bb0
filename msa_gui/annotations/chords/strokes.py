"""Chords as notes to play along with the song."""

import numpy as np

from msa_gui.annotations.chords.chord import chord_from
from msa_gui.annotations.chords.notes import pitch_class
from msa_gui.annotations.model import Beats, Segments

_LOWEST_BASS, _LOWEST_NOTE = 43, 57  # MIDI; each voice lies within the octave above
_FREE_GAP, _LEAST_GAP = 0.8, 0.2  # seconds between strokes: where there is no pulse, and at any tempo


def strokes(chords: Segments, beats: Beats | None, semitones: int) -> list[tuple[float, tuple[int, ...]]]:
    """The time and MIDI notes of a stroke at each change of chord, and on each beat."""
    found = []
    for each in chords:
        if chord := chord_from(each.label):
            bass = _LOWEST_BASS + (pitch_class(chord.root + chord.bass) + semitones - _LOWEST_BASS) % 12
            above = (_LOWEST_NOTE + (note + semitones - _LOWEST_NOTE) % 12 for note in chord.pitch_classes)
            notes = (bass, *sorted(above))
            times = beats.times if beats and beats.has_pulse else np.arange(each.start, each.end, _FREE_GAP)
            first, last = times.searchsorted((each.start + _LEAST_GAP, each.end - _LEAST_GAP))
            found += [(time, notes) for time in (each.start, *times[first:last].tolist())]
    return found
