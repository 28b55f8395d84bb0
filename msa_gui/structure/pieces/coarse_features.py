"""Features at about one block a second, small enough to compare hours of audio, and music detection."""

from dataclasses import dataclass

import numpy as np

from msa_gui.concurrency import parallel_map
from msa_gui.features.beat_sync import moving_average, runs, unit_rows
from msa_gui.features.spectra import FRAME_RATE, SILENT_LOUDNESS, Spectra, centred_frames, cepstrum
from msa_gui.rhythm.onsets import band_flux, local_zscore
from msa_gui.rhythm.viterbi import smoothed_mask

STEP = 8  # frames
STEPS = 5  # in a block
BLOCK_FRAMES = STEP * STEPS
BLOCK_SECONDS = BLOCK_FRAMES / FRAME_RATE  # 0.93

_CHUNK, _MARGIN = 256, 10  # blocks
_PULSE_WINDOW = 384  # frames: 9 s
_LAGS = slice(8, 176)  # frames: from 0.2 to 4 s

# Telling music from the silence, applause and speech between pieces.
_MIN_SUSTAIN = 0.19  # applause stays under 0.1, and most speech under 0.2
_MAX_MODULATION = 4.0  # dB: music seldom passes it, and speech reaches 6
_MODULATION_COST = 0.18  # of sustain, for each dB more
_MIN_PULSE = 0.26  # an onset autocorrelation that neither applause nor speech reaches
_PULSE_SMEAR = 2  # blocks by which the autocorrelation window outlasts the music
_MAX_FLUCTUATION = 3.5  # dB
_MIN_BACKGROUND_DEPTH = (14, 20)  # dB under the loud passages, for noise and for held notes
_SAME_NOTES = 0.9  # the mean cosine between each block's notes and their mean
_SAME_SOUND = 22  # the distance between spectra of 32 bands in dB; applause is 40 or more from music
_SWITCH_COST = 1.2  # in blocks of unmistakable music


@dataclass(frozen=True, eq=False)
class CoarseFeatures:
    """A row for each block."""

    level: np.ndarray  # (blocks, STEPS), dB
    sustain: np.ndarray  # (blocks,): the correlation of the spectral peaks from step to step
    modulation: np.ndarray  # (blocks,): the depth of modulation at the rate of syllables, in dB
    rhythm: np.ndarray  # (blocks, 168): the autocorrelation of the onsets
    timbre: np.ndarray  # (blocks, 13) MFCCs
    notes: np.ndarray  # (blocks, 78): the strength of each semitone
    pattern: np.ndarray  # (blocks, STEPS, 110): semitones and mel bands, less their local means
    fluctuation: np.ndarray  # (blocks,): how much the spectrum varies, clicks apart, in dB

    def __getitem__(self, chosen: slice | np.ndarray) -> "CoarseFeatures":
        return CoarseFeatures(*(rows[chosen] for rows in vars(self).values()))


def coarse_features(spectra: Spectra, cqt: np.ndarray) -> CoarseFeatures:
    count = len(cqt) // BLOCK_FRAMES

    def chunk(first: int) -> CoarseFeatures:
        start = max(first - _MARGIN, 0)
        frames = slice(start * BLOCK_FRAMES, min(first + _CHUNK + _MARGIN, count) * BLOCK_FRAMES)
        padded = _chunk_features(spectra.mel[frames], cqt[frames], spectra.loudness[frames])
        return padded[first - start :][:_CHUNK]

    chunks = parallel_map(chunk, range(0, count, _CHUNK))
    return CoarseFeatures(*map(np.concatenate, zip(*(vars(each).values() for each in chunks), strict=True)))


def is_background(features: CoarseFeatures) -> np.ndarray:
    """(blocks,) booleans: silence, or the faint and steady hiss, hum and clicks of a tape or a record."""
    level = np.median(features.level, axis=1)
    depth = np.interp(features.sustain, [_MIN_SUSTAIN, 2 * _MIN_SUSTAIN], _MIN_BACKGROUND_DEPTH)
    faint = (np.percentile(level, 90) - depth - level) / 3
    scores = np.clip(np.minimum(faint, _MAX_FLUCTUATION - features.fluctuation), -1, 1)
    steady = smoothed_mask(scores, _SWITCH_COST)
    for first, stop in runs(steady):  # hum keeps its pitch, and soft chords do not
        held = features.notes[first:stop][features.sustain[first:stop] > 2 * _MIN_SUSTAIN]
        if len(held) > max((stop - first) / 2, 4):
            steady[first:stop] = np.linalg.norm(unit_rows(held).mean(axis=0)) > _SAME_NOTES
    return steady | (features.level.max(axis=1) < SILENT_LOUDNESS)


def is_music(features: CoarseFeatures, background: np.ndarray) -> np.ndarray:
    """(blocks,) booleans. Music has sustained pitch without syllabic modulation, or else it has a pulse."""
    excess = np.maximum(moving_average(features.modulation, 3) - _MAX_MODULATION, 0)
    tonal = features.sustain - _MODULATION_COST * excess
    pulse = np.pad(features.rhythm.max(axis=1), _PULSE_SMEAR, "edge")
    pulse = np.lib.stride_tricks.sliding_window_view(pulse, 2 * _PULSE_SMEAR + 1).min(axis=1)
    scores = np.clip(np.maximum((tonal - _MIN_SUSTAIN) / 0.15, (pulse - _MIN_PULSE) / 0.1), -1, 1)
    scores[background] = -3 * _SWITCH_COST
    music = smoothed_mask(scores, _SWITCH_COST)
    # A dense passage of a loud song has neither, but it sounds like the music on both sides of it.
    sound = np.column_stack([features.timbre, np.median(features.level, axis=1) * np.sqrt(32)])
    for first, stop in runs(~music):
        if first and stop < len(music) and not background[first:stop].any():
            sides = [sound[max(first - 5, 0) : first].mean(axis=0), sound[stop : stop + 5].mean(axis=0)]
            music[first:stop] = (
                np.linalg.norm(sides - sound[first:stop].mean(axis=0), axis=1).max() < _SAME_SOUND
            )
    return music


def _means(rows: np.ndarray, length: int) -> np.ndarray:
    """The mean of each `length` consecutive rows."""
    return rows.reshape(-1, length, *rows.shape[1:]).mean(axis=1)


def _chunk_features(mel: np.ndarray, cqt: np.ndarray, loudness: np.ndarray) -> CoarseFeatures:
    count = len(mel) // BLOCK_FRAMES
    bands = _means(mel, STEP).reshape(-1, 32, 4).mean(axis=2)
    bands = np.maximum(bands, bands.max(axis=1, keepdims=True) - 60)
    pitches = _means(cqt[:, 6:], STEP)
    pitches = np.maximum(pitches, pitches.max(axis=1, keepdims=True) - 40)
    peaks = unit_rows((pitches - moving_average(pitches.T, 3).T)[:, 36:-1])
    sustain = np.pad(np.einsum("ij,ij->i", peaks[1:], peaks[:-1]), (0, 1), "edge")
    notes = unit_rows(np.maximum(pitches - moving_average(pitches.T, 5).T, 0))
    shapes = (notes, bands - bands.mean(axis=1, keepdims=True) / 2)
    pattern = np.hstack([unit_rows(moving_average(each, 2) - moving_average(each, 21)) for each in shapes])
    return CoarseFeatures(
        level=10 * np.log10(_means(10 ** (loudness / 10), STEP)).reshape(count, STEPS),
        sustain=_means(sustain, STEPS),
        modulation=_means(_syllabic_modulation(mel), BLOCK_FRAMES),
        rhythm=_onset_autocorrelation(local_zscore(band_flux(mel, cqt)), count),
        timbre=cepstrum(_means(bands, STEPS), 14)[:, 1:],
        notes=_means(notes, STEPS),
        pattern=pattern.reshape(count, STEPS, -1) / np.float32(np.sqrt(2 * STEPS)),
        fluctuation=_fluctuation(mel),
    )


def _fluctuation(mel: np.ndarray) -> np.ndarray:
    """(blocks,): the spread of each band's lower levels within a block, and their change to the next."""
    bands = np.sort(mel.reshape(-1, BLOCK_FRAMES, 32, 4).mean(axis=3), axis=1)
    low, middle = bands[:, BLOCK_FRAMES // 8], bands[:, BLOCK_FRAMES // 2]
    changes = middle - low + np.abs(np.diff(low, axis=0, append=low[-1:]))
    return np.mean(changes, axis=1, where=middle >= middle.max(axis=1, keepdims=True) - 20)


def _syllabic_modulation(mel: np.ndarray) -> np.ndarray:
    """(frames,): the mean deviation in dB of five mel bands from their half-second means."""
    levels = mel[:, :80].reshape(-1, 5, 16).max(axis=2)
    levels = moving_average(np.maximum(levels, levels.max(axis=1, keepdims=True) - 50), 3)
    return np.abs(levels - moving_average(levels, 21)).mean(axis=1)


def _onset_autocorrelation(onsets: np.ndarray, count: int) -> np.ndarray:
    """(frames, bands) to (count, lags): the normalised autocorrelation around each block."""
    hann = np.hanning(_PULSE_WINDOW).astype(np.float32)
    power = np.zeros((count, _PULSE_WINDOW + 1), np.float32)
    for band in onsets.T:
        windows = centred_frames(band[BLOCK_FRAMES // 2 :], 0, count, length=_PULSE_WINDOW, hop=BLOCK_FRAMES)
        power += np.abs(np.fft.rfft(windows * hann, 2 * _PULSE_WINDOW, norm="ortho")) ** 2
    lags = np.fft.irfft(power)
    return lags[:, _LAGS] / (lags[:, :1] + 1e-3)
