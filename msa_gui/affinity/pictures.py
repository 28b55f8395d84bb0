"""Matrices scaled so that their structure shows, and sampled onto an even time axis."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from msa_gui.annotations.text.times import clock_text

_NEAR_DIAGONAL = 12  # beats: always alike, so they must not set the scale
_LEGEND_SHADES = (0, 64, 128, 191, 255)
_LEGEND_CELLS = 1_000_000  # of a larger matrix, every n-th row is searched
_COSINE_LIMITS = (-0.2, 1.0)


@dataclass(frozen=True, eq=False)
class Picture:
    """A matrix ready to be drawn: time by time, or with `row_labels`, feature by time."""

    values: np.ndarray  # (rows, columns)
    edges: np.ndarray  # (columns + 1,), seconds
    shades: np.ndarray  # (rows, columns) uint8, monotonic in the values; 255 is the most alike
    row_labels: tuple[str, ...] = ()  # from the top
    unlagged: "Picture | None" = None  # of which this is the time-lag form

    def value(self, row: int, column: int) -> float:
        return float(self.values[row, column])

    def view(self, start: float, top: float, span: float, width: int, height: int) -> np.ndarray:
        """(height, width) shades for `span` seconds from `start` and from `top`. Features are all shown."""
        if count := len(self.row_labels):
            columns = resample(self.shades, self.edges, start, span, width, axis=1)
            return resample(columns, np.arange(count + 1), 0, count, height, axis=0)
        rows = resample(self.shades, self.edges, top, span, height, axis=0)
        return resample(rows, self.edges, start, span, width, axis=1)

    @cached_property
    def legend(self) -> dict[int, float]:
        """The values that up to five shades stand for. For a clipped shade, where clipping begins."""
        if self.unlagged:
            return self.unlagged.legend
        step = 1 + self.values.size // _LEGEND_CELLS
        shades, values = self.shades[::step].ravel(), self.values[::step].ravel()
        used = np.flatnonzero(np.bincount(shades))
        nearest = [int(used[np.abs(used - shade).argmin()]) for shade in _LEGEND_SHADES]
        cells = {shade: values[shades == shade].astype(float) for shade in nearest}
        middle = cells[nearest[2]].mean()
        return {shade: float(each[np.abs(each - middle).argmin()]) for shade, each in cells.items()}


@dataclass(frozen=True, eq=False)
class CosinePicture:
    """A `Picture` of cosine similarities, computed only for the pixels shown: each level has its own."""

    points: np.ndarray  # (beats, dimensions), unit rows
    edges: np.ndarray  # (beats + 1,), seconds
    row_labels, unlagged = (), None

    def value(self, row: int, column: int) -> float:
        return float(self.points[row] @ self.points[column])

    def view(self, start: float, top: float, span: float, width: int, height: int) -> np.ndarray:
        rows, columns = self._means(top, span, height), self._means(start, span, width)
        return shades_between(rows @ columns.T, *_COSINE_LIMITS)

    @property
    def legend(self) -> dict[int, float]:
        return dict(zip(_LEGEND_SHADES, np.linspace(*_COSINE_LIMITS, 5).tolist(), strict=True))

    def _means(self, start: float, span: float, pixels: int) -> np.ndarray:
        """(pixels, dimensions), over each pixel's beats. A product of means is the mean of the products."""
        bounds = _pixel_bounds(self.edges, start, span, pixels)
        counts = np.maximum(np.diff(bounds), 1).astype(np.float32)
        return np.add.reduceat(self.points, bounds)[:-1] / counts[:, None]


def column_at(edges: np.ndarray, time: float) -> int:
    return int(_columns_at(edges, np.array([time]))[0])


def _columns_at(edges: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.clip(np.searchsorted(edges, times, side="right") - 1, 0, len(edges) - 2)


def _pixel_bounds(edges: np.ndarray, start: float, span: float, pixels: int) -> np.ndarray:
    return _columns_at(edges, start + span * (np.arange(pixels + 1) + 0.5) / pixels)


def shades_between(values: np.ndarray, low: float, high: float) -> np.ndarray:
    """uint8 of the same shape: `low` and below become 0, `high` and above 255."""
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
    """Of (beats, beats) distances. The nearest are the brightest."""
    roots = -np.sqrt(values)
    return Picture(values, edges, shades_between(roots, *np.quantile(_off_diagonal(roots), [0.05, 0.997])))


def eigenvector_picture(vectors: np.ndarray, edges: np.ndarray) -> Picture:
    """Of (beats, eigenvectors), each scaled to a peak of 1."""
    rows = vectors.T / np.maximum(np.abs(vectors.T).max(axis=1, keepdims=True), 1e-12)
    return Picture(rows, edges, shades_between(rows, -1, 1), tuple(str(1 + row) for row in range(len(rows))))


def feature_picture(rows: np.ndarray, edges: np.ndarray, labels: tuple[str, ...]) -> Picture:
    """Of (beats, dimensions), drawn with the last dimension at the top, as a spectrum is."""
    values = np.ascontiguousarray(rows.T[::-1])
    return Picture(values, edges, shades_between(values, *np.quantile(values, [0.02, 0.995])), labels[::-1])


def signed_picture(values: np.ndarray, edges: np.ndarray) -> Picture:
    """For a diverging colour map, with zero in the middle. A root lifts the small coefficients into view."""
    far = np.abs(_off_diagonal(values))
    high = np.quantile(far[far > 0], 0.99) if far.any() else max(np.abs(values).max(), 1e-30)
    return Picture(values, edges, shades_between(np.sign(values) * np.sqrt(np.abs(values) / high), -1, 1))


def lag_picture(picture: Picture, blank: int = 0) -> Picture:
    """The time-lag form: row n compares each beat with the one n before it, so repeats run level."""
    count = len(picture.values)
    lags, columns = np.ogrid[:count, :count]
    earlier = columns - lags  # negative where there is none
    values = np.where(earlier >= 0, picture.values[earlier, columns], 0)
    shades = np.where(earlier >= 0, picture.shades[earlier, columns], np.uint8(blank))
    beat = float(np.median(np.diff(picture.edges)))
    labels = tuple(clock_text(lag * beat) for lag in range(count))
    return Picture(values, picture.edges, shades, labels, unlagged=picture)


def resample(
    shades: np.ndarray, edges: np.ndarray, start: float, span: float, pixels: int, axis: int
) -> np.ndarray:
    """`pixels` shades along `axis`. Beats that share a pixel give the average of their mean and maximum."""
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
