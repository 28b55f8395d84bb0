"""Beat tracking: dynamic programming (Ellis 2007) through the network's beats, along a changing tempo."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra
from msa_gui.rhythm.backbeat import with_backbeats
from msa_gui.rhythm.bars import with_bars
from msa_gui.rhythm.listening import Heard, listen
from msa_gui.rhythm.onsets import band_onsets, is_articulated, standing_out
from msa_gui.rhythm.sustained_pitch import holds_notes
from msa_gui.rhythm.tempo import Pulse, follow_pulse

GRID_STEP = 0.5  # seconds, where there is no pulse

_SHORTEST = 3.0  # seconds of sound in which a pulse can show
_FEWEST_BEATS = 4
_CLEAR = 0.085  # speech and free time stay under 0.07; a ballad or solo rubato passes 0.13
_REACH = 2  # frames between a beat and its onset
_PLAIN = 0.35  # the probability of a beat
_FAINT = 0.15  # of a typical beat's onset

_HEARD_WEIGHT, _ONSET_WEIGHT = 4.0, 0.4  # onsets carry the beat where the network is lost
_BY_CHANCE = 0.15  # a probability of a beat that is no reason to put one

# The cost of a squared log ratio between a beat's length and the period.
_LOOSEST = 100
_TIGHTEST = 1500


def track_beats(
    spectra: Spectra,
    cqt: np.ndarray,
    duration: float,
    *,
    tempo_factor: float = 1.0,
    metre: int = 0,
    downbeat_shift: int = 0,
) -> Beats:
    """Beats and their places in the bar, or a fixed grid where there is no pulse.

    `tempo_factor`, a power of two, multiplies the tempo that was found. The rest is as in `with_bars`.
    """
    heard = listen(spectra.mel, cqt)
    times = _find_beats(spectra, cqt, heard, duration)
    if len(times) < _FEWEST_BEATS:
        grid = np.arange(GRID_STEP, duration, GRID_STEP)
        return Beats(grid, np.zeros(len(grid), int), has_pulse=False)
    if tempo_factor > 1:
        times = _subdivided(times, round(tempo_factor))
    elif tempo_factor < 1:
        times = with_bars(times, heard, metre=round(1 / tempo_factor)).downbeats
    return with_bars(times, heard, metre=metre, downbeat_shift=downbeat_shift)


def _subdivided(times: np.ndarray, parts: int) -> np.ndarray:
    return np.interp(np.arange((len(times) - 1) * parts + 1) / parts, np.arange(len(times)), times)


def _find_beats(spectra: Spectra, cqt: np.ndarray, heard: Heard, duration: float) -> np.ndarray:
    """Times of beats from the first sound to the last; none without a pulse."""
    sounding = np.flatnonzero(spectra.loudness > SILENT_LOUDNESS)
    if len(sounding) < _SHORTEST * FRAME_RATE:
        return np.empty(0)
    span = slice(sounding[0], sounding[-1] + 1)
    flux = band_onsets(spectra.mel[span], cqt[span])
    onsets = standing_out(flux)
    pulse = follow_pulse(onsets, heard.within(span))
    if not _is_a_pulse(pulse.clarity * is_articulated(flux, spectra.mel[span])):
        return np.empty(0)
    attack = (standing_out(flux[:, :-1].sum(axis=1)) + onsets[:, -1]) / 2
    beat = heard.beat[span]
    strength = _HEARD_WEIGHT * (beat + heard.downbeat[span] - _BY_CHANCE) + _ONSET_WEIGHT * attack
    frames = with_backbeats(_best_chain(strength, pulse), onsets)
    frames = frames[_played(frames, flux.sum(axis=1))]
    times = np.maximum(span.start + _between_frames(frames, beat), 0) / FRAME_RATE
    times = times[times < duration]
    return times[_musical(times, heard, cqt)]


def _is_a_pulse(clarity: np.ndarray) -> bool:
    """Judge by the clearest half minute, or the clearest twentieth of a long recording."""
    length = min(len(clarity), max(round(30 * FRAME_RATE), len(clarity) // 20))
    totals = np.cumsum(np.insert(clarity, 0, 0))
    clearest = (totals[length:] - totals[:-length]).max() / length
    # Chance correlations grow as a clip gets shorter than the tempogram's window.
    return bool(clearest > _CLEAR * max(1, np.sqrt(15 * FRAME_RATE / length)))


def _best_chain(strength: np.ndarray, pulse: Pulse) -> np.ndarray:
    """The frames that gather the most strength while keeping about a period apart."""
    tightness = _tightness(pulse)
    totals, previous = np.zeros(len(strength)), np.full(len(strength), -1)
    first = 0
    while first < len(strength):
        checkpoint()
        period = pulse.periods[first]
        gaps = np.arange(round(0.7 * period), round(1.5 * period) + 1)
        # Frames closer together than the shortest gap do not depend on each other.
        frames = np.arange(first, min(first + gaps[0], len(strength)))
        origins = frames[:, None] - gaps
        options = np.where(origins < 0, 0, totals[np.maximum(origins, 0)])
        options -= tightness[first] * np.log(gaps / period) ** 2
        totals[frames] = strength[frames] + options.max(axis=1)
        previous[frames] = frames - gaps[options.argmax(axis=1)]
        first += gaps[0]
    tail = max(len(strength) - round(pulse.periods[-1]), 0)
    chain = [tail + int(totals[tail:].argmax())]
    while previous[chain[-1]] >= 0:
        chain.append(previous[chain[-1]])
    return np.array(chain[::-1])


def _tightness(pulse: Pulse) -> np.ndarray:
    """A clear pulse keeps time through breaks and syncopations. Rubato and tempo changes need slack."""
    steady = np.maximum(_TIGHTEST * moving_average(pulse.clarity, round(60 * FRAME_RATE)), _LOOSEST)
    reach = round(2 * FRAME_RATE)
    periods = np.pad(pulse.periods, reach, "edge")
    doubt = np.log(periods[2 * reach :] / periods[: -2 * reach]) / 2
    return 1 / (1 / steady + doubt**2)


def _played(frames: np.ndarray, flux: np.ndarray) -> slice:
    """Leave out beats in the room noise before the music and in the last chord's decay."""
    heights = flux[np.clip(frames[:, None] + np.arange(-_REACH, _REACH + 1), 0, len(flux) - 1)].max(axis=1)
    played = np.flatnonzero(heights >= _FAINT * np.median(heights))
    return slice(played[0], played[-1] + 1)


def _musical(times: np.ndarray, heard: Heard, cqt: np.ndarray) -> slice:
    """Leave out the beats in applause at either end, which has neither notes nor a run of plain beats."""
    plain = heard.beat[heard.around(times)].max(axis=1) > _PLAIN
    musical = np.flatnonzero((plain & (moving_average(plain, 9) > 0.2)) | holds_notes(cqt, times))
    return slice(musical[0], musical[-1] + 1) if len(musical) else slice(None)


def _between_frames(frames: np.ndarray, beat: np.ndarray) -> np.ndarray:
    """Move each beat to the centre of the peak around it, since a frame lasts an audible 23 ms."""
    offsets = np.arange(-_REACH, _REACH + 1)
    weights = np.pad(beat, _REACH)[frames[:, None] + _REACH + offsets] ** 2
    return frames + weights @ offsets / (weights.sum(axis=1) + 0.02)
