"""Metre and downbeats for given beats, from a hidden Markov model of the place in the bar."""

import numpy as np

from msa_gui.annotations.model import Beats
from msa_gui.features.accents import Accents
from msa_gui.features.spectra import Spectra
from msa_gui.features.viterbi import best_path

# Costs are in units of log likelihood. A clearly marked bar gains about 1 over a misplaced one.
_ODD_BAR_COST = 10.0
_HALF_BAR_COST = 8.0
_METRE_CHANGE_COST = 8.0
_TRIPLE_COST = 0.05  # for each beat: in doubt, count in four


def with_bars(
    times: np.ndarray, spectra: Spectra, cqt: np.ndarray, *, metre: int = 0, downbeat_shift: int = 0
) -> Beats:
    """Give each beat its place in the bar, allowing a pickup and odd bars.

    `metre` is the beats in a bar; with 0 each passage is in 3 or 4, whichever fits.
    `downbeat_shift` moves every bar line later by that many beats.
    """
    if len(times) < 2:
        return Beats(times, np.ones(len(times), int))
    metres = [metre] if metre else [4, 3]
    places = np.concatenate([np.arange(each) for each in metres])
    lengths = np.repeat(metres, metres)
    expected = np.concatenate([_expected_accents(each) for each in metres])
    cues = Accents(times, spectra, cqt)
    # From the first halves of beats alone, a chord that comes an eighth early counts for the next beat.
    accents = (_downbeat_accents(cues) + _downbeat_accents(Accents(times, spectra, cqt, share=0.5))) / 2
    gains = accents[:, None] * expected - expected**2 / 2
    if not metre:
        in_threes = cues.recurrence(3) + cues.recurrence(6) - cues.recurrence(4) - cues.recurrence(8)
        gains[:, lengths == 3] += in_threes[:, None] - _TRIPLE_COST
    path, _ = best_path(gains, _step_costs(places, lengths))

    source = np.arange(len(times)) - downbeat_shift
    inside = np.clip(source, 0, len(times) - 1)
    return Beats(times, (places[path[inside]] + source - inside) % lengths[path[inside]] + 1)


def _downbeat_accents(cues: Accents) -> np.ndarray:
    """The sum of the cues, with a standard deviation near 1."""
    return (
        cues.chord_change(1)
        + cues.chord_change(2)
        + cues.note_change(2)
        + cues.bass_change(2)
        + cues.texture_change(4)
        + cues.kick()
    ) / 4


def _expected_accents(metre: int) -> np.ndarray:
    """A strong downbeat, and a lesser accent halfway through an even bar."""
    accents = np.zeros(metre)
    if metre % 2 == 0:
        accents[metre // 2] = 0.3
    accents[0] = 1.2
    return accents - accents.mean()


def _step_costs(places: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """(state, state before): count on for nothing, or pay to end a bar early or to change the metre."""
    same_metre = lengths[:, None] == lengths
    counted = places + 1
    ending = np.select([counted == lengths, 2 * counted == lengths], [0, _HALF_BAR_COST], _ODD_BAR_COST)
    costs = np.where(places[:, None] == 0, ending + _METRE_CHANGE_COST * ~same_metre, np.inf)
    costs[same_metre & (places[:, None] == counted)] = 0
    return costs
