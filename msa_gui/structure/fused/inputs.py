"""The form network's inputs: similarity matrices pooled by bar, and then by section."""

from dataclasses import dataclass

import numpy as np

from msa_gui.structure.fused.similarity import SimilarityMatrices

MATRICES = ("mel", "mfcc", "onsets", "vocal", "melody", "chroma", "bass", "transposed", "ridge", "offset")
_RANKED = [MATRICES.index(name) for name in ("mel", "vocal", "melody", "chroma")]
_ALIGNED = [MATRICES.index(name) for name in ("mel", "vocal", "melody", "chroma", "transposed", "offset")]


@dataclass(frozen=True, eq=False)
class BarFeatures:
    """A song's features, pooled by bar."""

    similarities: np.ndarray  # (MATRICES, bars, bars)
    descriptors: np.ndarray  # (bars, 9)
    seconds: float  # of the median bar; single bars' lengths would leak Billboard's phrase labels in training


def bar_features(matrices: SimilarityMatrices, lines: np.ndarray, bar: int, seconds: float) -> BarFeatures:
    """Compare the bars between the edge indices `lines` beat for beat. A short first bar is a pickup."""
    firsts = np.append(min(lines[1] - bar, lines[0]), lines[1:-1])
    beats = np.clip(firsts + np.arange(bar)[:, None], lines[:-1], lines[1:] - 1)

    def pooled(matrix: np.ndarray, others: np.ndarray = beats) -> np.ndarray:
        return np.mean([matrix[own][:, other] for own, other in zip(beats, others, strict=True)], axis=0)

    # A repeat that comes half a bar out of step, after a short bar that was missed.
    pitched = (matrices.melody + matrices.chroma) / 2
    offset = pooled(pitched, np.minimum(beats + bar // 2, lines[-1] - 1))
    similarities = [pooled(getattr(matrices, name)) for name in MATRICES[:-1]]
    similarities.append(np.maximum(offset, offset.T))
    return BarFeatures(np.array(similarities), matrices.descriptors[beats].mean(axis=0), seconds)


def pair_inputs(bars: BarFeatures) -> np.ndarray:
    """(bars, bars, 22): each matrix standardised, some raw and relative to their row's best, and the lag."""
    size = bars.similarities.shape[1]
    lags = (np.arange(size) - np.arange(size)[:, None]).astype(np.float32)
    off_diagonal, raw = lags != 0, bars.similarities[_RANKED]
    best = (raw * off_diagonal).max(axis=2)
    cells = bars.similarities[:, *np.triu_indices(size, 1)]
    mean, deviation = cells.mean(axis=1)[:, None, None], cells.std(axis=1)[:, None, None]
    channels = [
        np.clip((bars.similarities - mean) / (deviation + 0.02), -4, 6) * off_diagonal / 1.5,
        2 * raw * off_diagonal,
        2 * np.exp(12 * (raw - (best[:, :, None] + best[:, None]) / 2) * off_diagonal) * off_diagonal,
        [2 * ~off_diagonal, np.exp(-np.abs(lags) / 8), np.sign(lags) / 2, (lags % 4 == 0) / 2],
    ]
    return np.ascontiguousarray(np.concatenate(channels, dtype=np.float32).transpose(1, 2, 0))


def bar_inputs(bars: BarFeatures) -> np.ndarray:
    """(bars, 15): each bar's descriptors, and its position in the song."""
    size = len(bars.descriptors)
    elapsed = np.arange(size) * bars.seconds
    end_proximity = [np.exp(-seconds / decay) for seconds in (elapsed, elapsed[::-1]) for decay in (5, 25)]
    position = [np.linspace(-1, 1, size), np.full(size, np.clip(2 * np.log(bars.seconds / 2), -1.5, 1.5))]
    return np.column_stack([2 * np.tanh(bars.descriptors / 2), *end_proximity, *position]).astype(np.float32)


def diagonal_sums(similarity: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """(sections, sections, shifts): the sum along each diagonal of each block. The middle shift is zero."""
    lengths = np.diff(cuts)
    count, longest = len(lengths), int(lengths.max())
    section = np.repeat(np.arange(count), lengths)
    position = np.arange(cuts[-1]) - cuts[section]
    shifts = 2 * longest + 1
    cells = (section * count * shifts - position)[:, None] + (section * shifts + position + longest)
    return np.bincount(cells.ravel(), similarity.ravel(), count * count * shifts).reshape(count, count, -1)


def section_inputs(bars: BarFeatures, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """(sections, bars) pooling weights, (sections, 4) length and position, (sections, sections, 21) links."""
    lengths, order = np.diff(cuts), np.arange(len(cuts) - 1)
    pooling = np.repeat(np.eye(len(lengths)), lengths, axis=1) / lengths[:, None]
    sections = [np.log(lengths * bars.seconds / 16), order == 0, order == order[-1], cuts[:-1] / cuts[-1]]
    off_diagonal, shorter = order != order[:, None], np.minimum(lengths, lengths[:, None])
    links = [~off_diagonal, np.abs(order - order[:, None]) == 1, np.abs(np.log(lengths / lengths[:, None]))]
    for matrix in bars.similarities[_ALIGNED]:
        sums = diagonal_sums(matrix, cuts)
        similarity = sums.max(axis=2) / np.sqrt(np.outer(lengths, lengths)) * off_diagonal
        repeat_level = max(np.percentile(similarity.max(axis=1), 75), 0.15)
        unshifted = np.clip(sums[:, :, lengths.max()] / shorter / repeat_level, -1, 2) * off_diagonal
        links += [2 * similarity, similarity / repeat_level, unshifted]
    return pooling.astype(np.float32), np.array(sections, np.float32).T, np.dstack(links).astype(np.float32)
