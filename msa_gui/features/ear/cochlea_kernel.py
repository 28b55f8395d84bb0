"""The compiled inner loop of Lyon's model. tests/features/lyon_reference.py is the same in plain Python."""

from functools import partial

import numpy as np

from msa_gui.features.ear.vector_code import LANES, Buffer, Kernel, Value, loop, zero_vectors

_DELAY1, _DELAY2, _SMOOTH1, _SMOOTH2, _AGC = range(5)  # offsets into a stage's state
_TINY = 1e-12  # keeps silence clear of slow denormal numbers
_AGC_LIMIT = 0.9999


class CochleaKernel:
    """Runs LANES independent signals at once. `cascade` is (5, stages): b0, b1, b2, a1, a2."""

    LANES = LANES

    def __init__(
        self, cascade: np.ndarray, epsilons: np.ndarray, targets: np.ndarray, decimation: int
    ) -> None:
        if cascade.ndim != 2 or len(cascade) != 5 or not cascade.size or decimation < 1:
            raise ValueError("cascade must be (5, stages), and decimation at least 1")
        self._filters = np.ascontiguousarray(cascade.T, np.float32)
        self._agc = list(zip(epsilons / targets, (1 - epsilons) / 3, strict=True))
        self._decimation, self._stages = decimation, len(self._filters)
        self._stride = _AGC + len(epsilons)
        self._pole = float(np.exp(-1 / (3 * decimation)))  # of the two one-pole low-pass filters
        self._kernel = Kernel(self._emit, arrays=4)

    def new_state(self) -> np.ndarray:
        """(stages, variables, LANES): every filter and gain control at rest."""
        return zero_vectors(self._stages, self._stride)

    def process(self, signals: np.ndarray, state: np.ndarray) -> np.ndarray:
        """(samples, LANES) to (samples // decimation, stages, LANES). It updates `state`."""
        # The machine code checks no bounds, and its loops run at least once.
        if signals.shape[1:] != (LANES,) or len(signals) < self._decimation:
            raise ValueError(f"signals must be ({self._decimation} or more, {LANES}), not {signals.shape}")
        if state.shape != (self._stages, self._stride, LANES) or not state.flags.writeable:
            raise ValueError("state must come from new_state()")
        if any(each.dtype != np.float32 or not each.flags.c_contiguous for each in (signals, state)):
            raise ValueError("signals and state must be contiguous float32")
        output = zero_vectors(len(signals) // self._decimation, self._stages)
        self._kernel.run(len(output), signals, self._filters, state, output)
        return output

    def _emit(self, rows: Value, signal: Buffer, filters: Buffer, state: Buffer, out: Buffer) -> None:
        builder, advance = rows.builder, partial(self._advance, filters, state)

        def process_sample(row: Value, step: Value) -> None:
            sample = signal[row * self._decimation + step]
            agc = [state[each] for each in range(_AGC, self._stride)]
            loop(builder, self._stages, advance, sample, sample, *agc, *agc)

        def read_stage(row: Value, stage: Value) -> None:
            out[row * self._stages + stage] = state[stage * self._stride + _SMOOTH2] * (1 - self._pole) ** 2

        def make_row(row: Value) -> None:
            loop(builder, self._decimation, partial(process_sample, row))
            loop(builder, self._stages, partial(read_stage, row))

        loop(builder, rows, make_row)

    def _advance(
        self, filters: Buffer, state: Buffer, stage: Value, sample: Value, upstream: Value, *agc: Value
    ) -> list[Value]:
        """One stage by one sample. `agc` is the last sample's state: the previous stage's, then its own."""
        b0, b1, b2, a1, a2 = (filters.broadcast(stage * 5 + each) for each in range(5))
        here, below = stage * self._stride, (stage + 1).minimum(self._stages - 1) * self._stride
        filtered = b0 * sample + state[here + _DELAY1]
        state[here + _DELAY1] = b1 * sample + state[here + _DELAY2] - a1 * filtered
        state[here + _DELAY2] = b2 * sample + _TINY - a2 * filtered

        level, count = filtered.maximum(_TINY), len(self._agc)
        previous_agc, own_agc = agc[:count], agc[count:]
        next_agc = [state[below + (_AGC + each)] for each in range(count)]
        for each, (input_gain, state_gain) in enumerate(self._agc):
            level -= level * own_agc[each]
            coupled = (previous_agc[each] + own_agc[each] + next_agc[each]) * state_gain
            state[here + (_AGC + each)] = (level * input_gain + coupled).minimum(_AGC_LIMIT)

        smooth = (upstream - level).maximum(_TINY)
        for each in (_SMOOTH1, _SMOOTH2):
            state[here + each] = smooth = state[here + each] * self._pole + smooth
        return [filtered, level, *own_agc, *next_agc]
