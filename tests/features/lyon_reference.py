"""Lyon's passive ear, a sample at a time, in Slaney's (1988) terms. The compiled kernel must equal it."""

import numpy as np
from scipy import signal

AGC_TARGETS = (0.0032, 0.0016, 0.0008, 0.0004)
AGC_TAUS = (0.64, 0.16, 0.04, 0.01)  # seconds
AGC_STATE_LIMIT = 0.9999
TAU_FACTOR = 3  # the time constant of the filter before decimation, in output samples


def epsilon_from_tau(tau, rate):
    return 1 - np.exp(-1 / (tau * rate))


def sos_cascade(samples, cascade):
    """(samples, stages): each second-order section filters the output of the one before."""
    outputs = []
    for b0, b1, b2, a1, a2 in cascade.T:
        samples = signal.lfilter([b0, b1, b2], [1, a1, a2], samples)
        outputs.append(samples)
    return np.transpose(outputs)


def agc(channels, target, epsilon):
    """One stage of automatic gain control. Each channel's state is averaged with its two neighbours'."""
    output, state = np.empty_like(channels), np.zeros(channels.shape[1])
    for time, sample in enumerate(channels):
        output[time] = sample * (1 - state)
        padded = np.concatenate([state[:1], state, state[-1:]])
        coupled = (padded[:-2] + state + padded[2:]) / 3
        state = np.minimum(epsilon * output[time] / target + (1 - epsilon) * coupled, AGC_STATE_LIMIT)
    return output


def lyon_passive_ear(samples, cascade, rate, decimation):
    """(samples,) to (samples // decimation, channels). `cascade` is (5, 2 + channels): b0, b1, b2, a1, a2."""
    output = np.maximum(sos_cascade(samples, cascade), 0)  # half-wave rectification
    for target, tau in zip(AGC_TARGETS, AGC_TAUS, strict=True):
        output = agc(output, target, epsilon_from_tau(tau, rate))
    # Differences between adjacent channels sharpen the tuning. The two front filters are no channels.
    output = np.maximum(output[:, 1:-1] - output[:, 2:], 0)
    epsilon = epsilon_from_tau(TAU_FACTOR * decimation / rate, rate)
    for _ in range(2):
        output = signal.lfilter([epsilon], [1, epsilon - 1], output, axis=0)
    return output[decimation - 1 :: decimation]
