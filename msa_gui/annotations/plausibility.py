"""Warnings for times that seem to be in the wrong unit, which no reader can detect by itself."""

from statistics import median

from msa_gui.annotations.chords.track import ChordTrack
from msa_gui.annotations.model import Beats, Segments
from msa_gui.annotations.text.times import clock_text, number_text

_MAX_SONG_SECONDS = 4 * 3600
_UNITS = {100: "hundredths of a second", 1000: "milliseconds", 1 / 60: "minutes"}
_MANY, _BRIEF_SECONDS = 24, 4.0


def are_many_and_brief(segments: Segments) -> bool:
    """As beats, chords or lines of lyrics are, and sections are not."""
    return len(segments) > _MANY and median(each.duration for each in segments) < _BRIEF_SECONDS


def length_warning(
    name: str, segments: Segments, duration: float | None, known: str = "the song"
) -> str | None:
    """A warning if the sections in the file `name` do not fit `known`, which lasts `duration` seconds."""
    end, last_start = segments[-1].end, segments[-1].start
    # A list of starts always ends with the song, so its starts are checked instead.
    is_crowded = len(segments) > 2 and last_start < min(0.1 * max(duration or 0, end), 3 * len(segments))
    if duration and (warning := _length_warning(name, end, duration, known)):
        return warning
    if is_crowded or (not duration and len(segments) > 2 and end < 0.8 * len(segments)):
        return (
            f"All {len(segments)} sections in {name} start within {number_text(last_start, 3)} s. "
            "If its times are minutes, write them as 1:30."
        )
    if not duration and end > _MAX_SONG_SECONDS:
        return f"{name} runs to {clock_text(end)}. Its times may not be seconds."
    return None


def beats_length_warning(name: str, beats: Beats, duration: float) -> str | None:
    return _length_warning(name, float(beats.times[-1]), duration, "the song")


def chords_length_warning(name: str, track: ChordTrack, duration: float) -> str | None:
    return _length_warning(name, (track.chords or track.keys)[-1].end, duration, "the song")


def _length_warning(name: str, end: float, duration: float, known: str) -> str | None:
    if end > duration + max(5, 0.05 * duration):
        extent = f"runs to {clock_text(end)}"
    elif end < min(duration / 2, duration - 5):
        extent = f"covers only the first {clock_text(end) if end >= 10 else f'{number_text(end, 2)} s'}"
    else:
        return None
    unit = next((unit for factor, unit in _UNITS.items() if 0.5 < end / duration / factor < 1.2), None)
    guess = f"Its times may be in {unit}" if unit else "It may be for another recording, or not in seconds"
    return f"{name} {extent}, but {known} ends at {clock_text(duration)}. {guess}."
