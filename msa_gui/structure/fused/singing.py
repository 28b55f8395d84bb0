"""What the sound says of a voice: whether anyone sings, and whether the words return with the tune."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import checkpoint
from msa_gui.features.beat_sync import moving_average
from msa_gui.features.spectra import FRAME_RATE
from msa_gui.structure.fused.names import OUTRO, UNSUNG, near_ends
from msa_gui.structure.fused.similarity import SimilarityMatrices

_BANDS = slice(8, 71)  # of the mel spectrum, with a margin for the envelope
_RANGES = (slice(4, 32), slice(32, 58))  # of those: 300 Hz to 1 kHz, and to 2 kHz
_TOP = slice(46, 66)  # mel bands, from 1.2 to 2 kHz
_FLOOR = -30  # dB in a mel band
_MUFFLED = 45  # dB under the strongest band, at which those hold no partials to follow
_WINDOW = round(4 * FRAME_RATE)  # a sung line
_CHUNK = 2048  # frames
_NO_VOICE = 0.015  # most instrumentals stay under 0.011, and most songs pass 0.018 even in a hall
_VOICE_SPREAD = 6.0  # log odds for each unit of the log glide
_HALF_SUNG = 0.4  # of the piece's glide: a section with this much is as likely sung as not
_SECTION_WEIGHT = 4.0  # log odds for each unit of that ratio
_TUNE_SHARE = 0.7  # of the melody's similarity, which the voice's range shows even with new words


@dataclass(frozen=True, eq=False)
class Singing:
    """How much the partials glide in pitch together, as a voice's do, and drums and keyed notes do not."""

    piece: float  # in its more tuneful passages
    sections: np.ndarray  # (sections,)

    @property
    def log_odds(self) -> float:
        """That anyone sings."""
        return _VOICE_SPREAD * float(np.log(max(self.piece, 1e-3) / _NO_VOICE))

    def weighed(self, probabilities: np.ndarray, seconds: np.ndarray) -> np.ndarray:
        """The (sections, 7) `probabilities` of the names, given where the singing is, if there is any."""
        if self.log_odds < 0:
            return probabilities
        excess = np.clip(self.sections / self.piece - _HALF_SUNG, -_HALF_SUNG, _HALF_SUNG)
        weighed = probabilities.copy()
        weighed[:, UNSUNG] *= np.exp(-_SECTION_WEIGHT * excess)[:, None]
        last = near_ends(seconds)[1]  # an Outro is often sung
        weighed[last, OUTRO] = np.maximum(weighed, probabilities)[last, OUTRO]
        return weighed / weighed.sum(axis=1, keepdims=True)


def _joint_glide(mel: np.ndarray) -> np.ndarray:
    """(frames - 1,): the product of the two ranges' normalised optical flow along frequency.

    Above 2 kHz, reverberation and cymbals hide the glides.
    """
    checkpoint()
    levels = np.maximum(mel[:, _BANDS], _FLOOR)
    levels = levels - moving_average(levels.T, 7).T
    slopes = levels[:, 2:] - levels[:, :-2]
    slopes, changes = slopes[1:] + slopes[:-1], np.diff(levels[:, 1:-1], axis=0)

    def flow(bands: slice) -> np.ndarray:
        a, b = slopes[:, bands], changes[:, bands]
        products = [np.einsum("ij,ij->i", *pair) for pair in ((a, b), (a, a), (b, b))]
        return np.asarray(products[0] / np.sqrt(products[1] * products[2] + 1))

    low, high = map(flow, _RANGES)
    return low * high


def find_singing(mel: np.ndarray, times: np.ndarray) -> Singing | None:
    """For the sections between `times`. None where the (frames, 128) `mel` is too muffled to tell."""
    frames = np.clip(np.round(times * FRAME_RATE).astype(int), 0, len(mel) - 1)
    mel, frames = mel[frames[0] : frames[-1] + 1], frames - frames[0]
    strongest, top = (np.median(mel[::8, bands].max(axis=1)) for bands in (_BANDS, _TOP))
    if top < strongest - _MUFFLED:
        return None
    glide = np.concatenate([_joint_glide(mel[at : at + _CHUNK + 1]) for at in range(0, len(mel) - 1, _CHUNK)])
    means = np.diff(np.append(0, np.cumsum(glide))[frames]) / np.maximum(np.diff(frames), 1)
    return Singing(float(np.percentile(moving_average(glide, _WINDOW), 80)), means)


def returning_words(matrices: SimilarityMatrices, cuts: np.ndarray, shifts: np.ndarray) -> np.ndarray:
    """(sections, sections): how much more alike the voice is than the tune explains, at the `shifts`."""
    lengths, words = np.diff(cuts), np.zeros(shifts.shape)
    for i, j in zip(*np.triu_indices(len(lengths), 1), strict=True):
        block = slice(*cuts[i : i + 2]), slice(*cuts[j : j + 2])
        vocal, melody = (np.trace(each[block], shifts[i, j]) for each in (matrices.vocal, matrices.melody))
        words[i, j] = words[j, i] = (vocal - _TUNE_SHARE * melody) / min(lengths[i], lengths[j])
    return words
