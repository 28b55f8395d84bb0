"""What the form network is given: the views bar by bar, and then section by section."""

from dataclasses import dataclass

import numpy as np

from msa_gui.structure.fused.similarity import Views

VIEWS = ("sound", "timbre", "rhythm", "words", "melody", "chroma", "bass", "transposed", "ridge", "offset")
_RANKED = [VIEWS.index(name) for name in ("sound", "words", "melody", "chroma")]
_ALIGNED = [VIEWS.index(name) for name in ("sound", "words", "melody", "chroma", "transposed", "offset")]


@dataclass(frozen=True, eq=False)
class Bars:
    alike: np.ndarray  # (views, bars, bars)
    character: np.ndarray  # (bars, cues)
    seconds: float  # of a usual bar; single bars' lengths would give away Billboard's phrases


def by_bars(views: Views, lines: np.ndarray, bar: int, seconds: float) -> Bars:
    """Compare the bars between `lines` beat for beat. A first bar that is short is a pickup."""
    firsts = np.append(min(lines[1] - bar, lines[0]), lines[1:-1])
    beats = np.clip(firsts + np.arange(bar)[:, None], lines[:-1], lines[1:] - 1)

    def pooled(view: np.ndarray, others: np.ndarray = beats) -> np.ndarray:
        return np.mean([view[own][:, other] for own, other in zip(beats, others, strict=True)], axis=0)

    # A repeat that comes half a bar out of step, after a short bar that was missed.
    pitched = (views.melody + views.chroma) / 2
    late = pooled(pitched, np.minimum(beats + bar // 2, lines[-1] - 1))
    alike = [pooled(getattr(views, name)) for name in VIEWS[:-1]]
    return Bars(np.array([*alike, np.maximum(late, late.T)]), views.character[beats].mean(axis=0), seconds)


def _standard(alike: np.ndarray) -> np.ndarray:
    cells = alike[:, *np.triu_indices(alike.shape[1], 1)]
    return (alike - cells.mean(axis=1)[:, None, None]) / (cells.std(axis=1)[:, None, None] + 0.02)


def pair_inputs(bars: Bars) -> np.ndarray:
    """(bars, bars, channels): each view against the song's own spread, some as they are, and the lag."""
    size = bars.alike.shape[1]
    lags = (np.arange(size) - np.arange(size)[:, None]).astype(np.float32)
    apart, raw = lags != 0, bars.alike[_RANKED]
    best = (raw * apart).max(axis=2)
    channels = [
        np.clip(_standard(bars.alike), -4, 6) * apart / 1.5,
        2 * raw * apart,
        2
        * np.exp(12 * (raw - (best[:, :, None] + best[:, None]) / 2) * apart)
        * apart,  # among the best matches
        [2 * ~apart, np.exp(-np.abs(lags) / 8), np.sign(lags) / 2, (lags % 4 == 0) / 2],
    ]
    return np.ascontiguousarray(np.concatenate(channels, dtype=np.float32).transpose(1, 2, 0))


def bar_inputs(bars: Bars) -> np.ndarray:
    """(bars, channels): each bar's character, and where it stands in the song."""
    size = len(bars.character)
    since = np.arange(size) * bars.seconds
    nearness = [np.exp(-seconds / reach) for seconds in (since, since[::-1]) for reach in (5, 25)]
    place = [np.linspace(-1, 1, size), np.full(size, np.clip(2 * np.log(bars.seconds / 2), -1.5, 1.5))]
    return np.column_stack([2 * np.tanh(bars.character / 2), *nearness, *place]).astype(np.float32)


def alignments(similarity: np.ndarray, cuts: np.ndarray) -> np.ndarray:
    """(sections, sections, shifts): the sum along each diagonal of each block. The middle shift is none."""
    lengths = np.diff(cuts)
    count, longest = len(lengths), int(lengths.max())
    section = np.repeat(np.arange(count), lengths)
    place = np.arange(cuts[-1]) - cuts[section]
    shifts = 2 * longest + 1
    cells = (section * count * shifts - place)[:, None] + (section * shifts + place + longest)
    return np.bincount(cells.ravel(), similarity.ravel(), count * count * shifts).reshape(count, count, -1)


def section_inputs(bars: Bars, cuts: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each section's share of each bar, its length and place, and how well each two align."""
    lengths, order = np.diff(cuts), np.arange(len(cuts) - 1)
    shares = np.repeat(np.eye(len(lengths)), lengths, axis=1) / lengths[:, None]
    sections = [np.log(lengths * bars.seconds / 16), order == 0, order == order[-1], cuts[:-1] / cuts[-1]]
    apart, shorter = order != order[:, None], np.minimum(lengths, lengths[:, None])
    links = [~apart, np.abs(order - order[:, None]) == 1, np.abs(np.log(lengths / lengths[:, None]))]
    for view in bars.alike[_ALIGNED]:
        sums = alignments(view, cuts)
        likeness = sums.max(axis=2) / np.sqrt(np.outer(lengths, lengths)) * apart
        good = max(np.percentile(likeness.max(axis=1), 75), 0.15)
        links += [
            2 * likeness,
            likeness / good,
            np.clip(sums[:, :, lengths.max()] / shorter / good, -1, 2) * apart,
        ]
    return shares.astype(np.float32), np.array(sections, np.float32).T, np.dstack(links).astype(np.float32)
