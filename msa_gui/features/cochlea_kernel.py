"""The cochlea's inner loop, arranged so that the compiler vectorises it across channels.

Each stage of the cascade reads what the stage before it gave one sample earlier, so that all stages
advance at once. That delays stage s by s samples, which the output undoes. The gain controls, whose time
constants are hundreds of samples, thus see one neighbour a sample early and the other a sample late.
"""

import numba
import numpy as np

STAGES = 98
LANES = 104  # STAGES, padded to whole vectors
_ROW = 128  # a row of state, with room for a neighbour on each side
# Offsets into one block of state: the compiler can then see that the rows do not overlap.
_CASCADE, _INPUT, _OUTPUT, _DELAY1, _DELAY2, _LEVEL, _ABOVE, _SMOOTH1, _SMOOTH2, _GAIN, _NEXT_GAIN, _END = (
    _ROW * row + 8 for row in (0, 5, 6, 7, 8, 9, 10, 11, 12, 13, 17, 21)
)


@numba.njit(cache=True, nogil=True, fastmath=True, error_model="numpy")
def run_ear(
    signal: np.ndarray, cascade: np.ndarray, controls: np.ndarray, decimation: int, output: np.ndarray
) -> None:
    zero, one = np.float32(0), np.float32(1)
    tiny = np.float32(1e-12)  # keeps silence clear of slow denormal numbers
    limit = np.float32(0.9999)
    leak = np.float32(1 - np.exp(-1 / (3 * decimation)))
    state = np.zeros(_END, np.float32)
    for row in range(5):
        for lane in range(LANES):
            state[_CASCADE + row * _ROW + lane] = cascade[row, lane]

    for step in range(len(signal) + STAGES - 1):
        state[_INPUT] = signal[step] if step < len(signal) else zero
        for lane in range(LANES):
            x = state[_INPUT + lane] + tiny
            y = state[_CASCADE + lane] * x + state[_DELAY1 + lane]
            state[_DELAY1 + lane] = (
                state[_CASCADE + _ROW + lane] * x - state[_CASCADE + 3 * _ROW + lane] * y
            ) + state[_DELAY2 + lane]
            state[_DELAY2 + lane] = (
                state[_CASCADE + 2 * _ROW + lane] * x - state[_CASCADE + 4 * _ROW + lane] * y
            )
            state[_OUTPUT + lane] = y
        for lane in range(LANES):
            state[_INPUT + 1 + lane] = state[_OUTPUT + lane]
            state[_ABOVE + 1 + lane] = state[_LEVEL + lane]

        for control in range(4):
            gain = _GAIN + control * _ROW
            state[gain - 1] = state[gain]
            state[gain + STAGES] = state[gain + STAGES - 1]
        d0, d1, d2, d3 = controls[0, 0], controls[0, 1], controls[0, 2], controls[0, 3]
        k0, k1, k2, k3 = controls[1, 0], controls[1, 1], controls[1, 2], controls[1, 3]
        for lane in range(LANES):
            x = max(state[_OUTPUT + lane], tiny)
            at = _GAIN + lane
            to = _NEXT_GAIN + lane
            x *= one - state[at]
            state[to] = min(x * d0 + k0 * (state[at - 1] + state[at] + state[at + 1]), limit)
            at += _ROW
            x *= one - state[at]
            state[to + _ROW] = min(x * d1 + k1 * (state[at - 1] + state[at] + state[at + 1]), limit)
            at += _ROW
            x *= one - state[at]
            state[to + 2 * _ROW] = min(x * d2 + k2 * (state[at - 1] + state[at] + state[at + 1]), limit)
            at += _ROW
            x *= one - state[at]
            state[to + 3 * _ROW] = min(x * d3 + k3 * (state[at - 1] + state[at] + state[at + 1]), limit)
            state[_LEVEL + lane] = x
        for lane in range(4 * _ROW):
            state[_GAIN + lane] = state[_NEXT_GAIN + lane]

        for lane in range(LANES):
            x = max(state[_ABOVE + lane] - state[_LEVEL + lane], tiny)
            first = state[_SMOOTH1 + lane] + leak * (x - state[_SMOOTH1 + lane])
            state[_SMOOTH1 + lane] = first
            state[_SMOOTH2 + lane] += leak * (first - state[_SMOOTH2 + lane])
        rows, due = divmod(step + 1, decimation)  # the one stage that has just finished a row
        if rows and due < STAGES:
            output[rows - 1, due] = state[_SMOOTH2 + due]
