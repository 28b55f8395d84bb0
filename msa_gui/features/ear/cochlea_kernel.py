"""The cochlea's inner loop. Each lane of a vector is an ear, which hears its own stretch of sound."""

from functools import partial

import numpy as np

from msa_gui.features.ear.vector_code import LANES, Array, Code, Kernel, Value, zero_vectors

_DELAY1, _DELAY2, _SMOOTH1, _SMOOTH2, _GAINS = range(5)  # what a stage remembers
_TINY = 1e-12  # keeps silence clear of slow denormal numbers
_MOST_DAMPING = 0.9999


class Ears:
    """`cascade` is (5, stages), as b0, b1, b2, a1, a2. Each gain control has a leak and a target."""

    COUNT = LANES

    def __init__(self, cascade: np.ndarray, leaks: np.ndarray, targets: np.ndarray, decimation: int) -> None:
        self._filters = np.ascontiguousarray(cascade.T, np.float32)
        self._controls = list(zip(leaks / targets, (1 - leaks) / 3, strict=True))
        self._decimation, self._stages = decimation, len(self._filters)
        self._memory = _GAINS + len(leaks)
        self._kept = float(np.exp(-1 / (3 * decimation)))  # by the two smoothing filters, at each sample
        self._kernel = Kernel(self._write, arrays=4)

    def new_state(self) -> np.ndarray:
        """Of ears that have heard nothing yet."""
        return zero_vectors(self._stages, self._memory)

    def hear(self, signals: np.ndarray, state: np.ndarray) -> np.ndarray:
        """From (samples, COUNT), at least `decimation` of them, to (samples // decimation, stages, COUNT)."""
        output = zero_vectors(len(signals) // self._decimation, self._stages)
        self._kernel(len(output), signals, self._filters, state, output)
        return output

    def _write(
        self, code: Code, rows: Value, signal: Array, filters: Array, state: Array, out: Array
    ) -> None:
        def hear_sample(row: Value, step: Value) -> None:
            sample = signal[row * self._decimation + step]
            gains = [state[each] for each in range(_GAINS, self._memory)]
            code.repeat(self._stages, partial(self._advance, filters, state), sample, sample, *gains, *gains)

        def read_stage(row: Value, stage: Value) -> None:
            out[row * self._stages + stage] = state[stage * self._memory + _SMOOTH2] * (1 - self._kept) ** 2

        def make_row(row: Value) -> None:
            code.repeat(self._decimation, partial(hear_sample, row))
            code.repeat(self._stages, partial(read_stage, row))

        code.repeat(rows, make_row)

    def _advance(
        self, filters: Array, state: Array, stage: Value, sound: Value, level_above: Value, *gains: Value
    ) -> list[Value]:
        """One stage by one sample. `gains` are the last sample's: of the stage above, then its own."""
        b0, b1, b2, a1, a2 = (filters.number(stage * 5 + each) for each in range(5))
        here, below = stage * self._memory, (stage + 1).at_most(self._stages - 1) * self._memory
        filtered = b0 * sound + state[here + _DELAY1]
        state[here + _DELAY1] = b1 * sound + state[here + _DELAY2] - a1 * filtered
        state[here + _DELAY2] = b2 * sound + _TINY - a2 * filtered

        level, count = filtered.at_least(_TINY), len(self._controls)
        above, own = gains[:count], gains[count:]
        under = [state[below + (_GAINS + each)] for each in range(count)]
        for each, (drive, kept) in enumerate(self._controls):
            level -= level * own[each]
            spread = (above[each] + own[each] + under[each]) * kept
            state[here + (_GAINS + each)] = (level * drive + spread).at_most(_MOST_DAMPING)

        smooth = (level_above - level).at_least(_TINY)
        for each in (_SMOOTH1, _SMOOTH2):
            state[here + each] = smooth = state[here + each] * self._kept + smooth
        return [filtered, level, *own, *under]
