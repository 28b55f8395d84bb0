"""Matrices scaled so that their structure shows, and sampled onto an even time axis."""

from dataclasses import dataclass

import numpy as np

_NEAR_DIAGONAL = 12  # beats: always alike, so they must not set the scale


@dataclass(frozen=True, eq=False)
class Picture:
    values: np.ndarray
    edges: np.ndarray  # the times that bound its columns
    shades: np.ndarray  # uint8, 255 for most alike

    def value(self, row: int, column: int) -> float:
        return float(self.values[row, column])

    def view(self, start: float, top: float, span: float, side: int) -> np.ndarray:
        rows = resample(self.shades, self.edges, top, span, side, axis=0)
        return resample(rows, self.edges, start, span, side, axis=1)


@dataclass(frozen=True, eq=False)
class CosinePicture:
    """The products of unit rows, worked out only for the pixels shown, since each slider step has its own."""

    points: np.ndarray
    edges: np.ndarray

    def value(self, row: int, column: int) -> float:
        return float(self.points[row] @ self.points[column])

    def view(self, start: float, top: float, span: float, side: int) -> np.ndarray:
        rows, columns = (self._means(first, span, side) for first in (top, start))
        return shades_between(rows @ columns.T, -0.2, 1)

    def _means(self, start: float, span: float, pixels: int) -> np.ndarray:
        """Of the beats that share each pixel: the product of two means is the mean of their products."""
        bounds = _pixel_bounds(self.edges, start, span, pixels)
        counts = np.maximum(np.diff(bounds), 1).astype(np.float32)
        return np.add.reduceat(self.points, bounds)[:-1] / counts[:, None]


def column_at(edges: np.ndarray, time: float) -> int:
    return int(columns_at(edges, np.array([time]))[0])


def columns_at(edges: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.clip(np.searchsorted(edges, times, side="right") - 1, 0, len(edges) - 2)


def _pixel_bounds(edges: np.ndarray, start: float, span: float, pixels: int) -> np.ndarray:
    return columns_at(edges, start + span * (np.arange(pixels + 1) + 0.5) / pixels)


def shades_between(values: np.ndarray, low: float, high: float) -> np.ndarray:
    return (np.clip((values - low) / max(high - low, 1e-30), 0, 1) * 255).astype(np.uint8)


def _off_diagonal(matrix: np.ndarray) -> np.ndarray:
    far = matrix[np.triu_indices(len(matrix), _NEAR_DIAGONAL)]
    return far if far.size else matrix.ravel()


def affinity_picture(values: np.ndarray, edges: np.ndarray) -> Picture:
    """Affinities span orders of magnitude, so a root is shown: the one that lifts the median out of black."""
    far = _off_diagonal(values)
    middle, high = np.quantile(far, [0.5, 0.99])
    if middle <= 0:  # a sparse graph
        high = np.median(far[far > 0]) if far.any() else values.max()
    power = np.clip(np.log(0.35) / np.log(middle / high), 0.2, 1) if 0 < middle < high else 0.5
    low = np.quantile(far, 0.03)
    return Picture(values, edges, shades_between(values ** float(power), low**power, high**power))


def distance_picture(values: np.ndarray, edges: np.ndarray) -> Picture:
    roots = -np.sqrt(values)
    return Picture(values, edges, shades_between(roots, *np.quantile(_off_diagonal(roots), [0.05, 0.997])))


def resample(
    shades: np.ndarray, edges: np.ndarray, start: float, span: float, pixels: int, axis: int
) -> np.ndarray:
    """A value for each pixel along `axis`: where beats share one, between their mean and their brightest."""
    bounds = _pixel_bounds(edges, start, span, pixels)
    visible = shades.take(np.arange(bounds[0], max(bounds[-1], bounds[-2] + 1)), axis=axis)
    firsts = bounds[:-1] - bounds[0]
    counts = np.maximum(np.diff(bounds), 1)
    brightest = visible.take(firsts, axis=axis)
    total = brightest.astype(np.uint32)
    for offset in range(1, counts.max()):
        layer = visible.take(firsts + offset % counts, axis=axis)
        np.maximum(brightest, layer, out=brightest)
        total += layer
    return ((total // int(counts.max()) + brightest) // 2).astype(np.uint8)
