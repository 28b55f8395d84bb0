import subprocess
import sys

import numpy as np
import pytest
import pywt
from lyon.calc import LyonCalc
from lyon.utils import design_lyon_filters

from msa_gui.features.ear import cochlea
from msa_gui.features.ear.cochlea import COCHLEA_RATE, DECIMATION, compute_cochleagram, design_cascade
from msa_gui.features.ear.cochlea_kernel import CochleaKernel
from msa_gui.features.ear.modulations import SCALES, compute_modulations
from msa_gui.features.ear.vector_code import LANES
from msa_gui.features.spectra import RATE
from tests.features.lyon_reference import lyon_passive_ear


def test_the_filters_are_slaneys():
    assert np.allclose(design_cascade(), design_lyon_filters(RATE, 8, 0.25)[0])


@pytest.mark.skipif(sys.platform != "linux", reason="the wheel of lyon holds a library for Linux")
@pytest.mark.parametrize("gain", [1, 0.01])
def test_every_channel_matches_lyon_across_chunks(demo_song, monkeypatch, gain):
    monkeypatch.setattr(cochlea, "_CHUNK", 200)
    mono = gain * demo_song.mono[22 * RATE : 28 * RATE]
    theirs = LyonCalc().lyon_passive_ear(mono.astype(float), RATE, DECIMATION, step_factor=0.25)
    ours = compute_cochleagram(mono)
    assert ours.shape == theirs.shape == (6 * RATE // DECIMATION, 96)
    assert (np.linalg.norm(ours - theirs, axis=0) < 0.02 * np.linalg.norm(theirs, axis=0)).all()


def test_silence_and_nothing():
    assert np.abs(compute_cochleagram(np.zeros(RATE, np.float32))).max() < 1e-9
    assert compute_cochleagram(np.zeros(10, np.float32)).shape == (0, 96)


@pytest.mark.parametrize("scale", range(1, 7))
def test_a_modulation_lands_in_its_channel_and_scale(scale):
    times = np.arange(round(200 * COCHLEA_RATE)) / COCHLEA_RATE
    ear = np.ones((len(times), 96), np.float32)
    ear[:, 30] += np.sin(2 * np.pi * times * 20 / 2**scale / 3)  # at 20 frames a second
    atm = compute_modulations(ear, np.arange(401) / 2)
    assert atm.shape == (400, 768)
    assert divmod(int(atm.mean(axis=0).argmax()), 96) == (scale, 30)


def test_every_scale_centres_a_burst_on_its_beat():
    ear = np.zeros((round(200 * COCHLEA_RATE), 96), np.float32)
    ear[round(100.2 * COCHLEA_RATE) : round(100.3 * COCHLEA_RATE), 0] = 1
    scales = compute_modulations(ear, np.arange(401) / 2)[:, ::96]
    assert np.allclose(np.arange(400) @ scales / scales.sum(axis=0), 200, atol=0.5)


def test_modulations_are_pywavelets_undecimated_transform():
    ear = np.random.default_rng(0).random((1280, 96), np.float32)
    mirrored = np.vstack([ear, ear[::-1]])  # PyWavelets wraps around
    levels = pywt.swt(mirrored, "bior2.2", SCALES, axis=0)[::-1]
    # Its details lead by a step, and gain a root of two at each level.
    details = [np.roll(detail, 2**at, axis=0)[:1280] / 2 ** (at / 2) for at, (_, detail) in enumerate(levels)]
    theirs = np.abs(np.hstack(details)).reshape(128, 10, 768).mean(axis=1)
    assert np.allclose(compute_modulations(ear, np.arange(129) * 10 / COCHLEA_RATE), theirs, atol=1e-5)


@pytest.mark.parametrize("gain", [30, 1, 0.001], ids=["gain control at its limit", "usual", "faint"])
def test_the_kernel_equals_the_reference_loop(gain):
    rng, size = np.random.default_rng(0), 20 * DECIMATION
    chirp = np.sin(np.cumsum(np.geomspace(0.02, 2.5, size)))
    mono = (gain * (0.1 * chirp + 0.05 * rng.normal(size=size) * (np.arange(size) > size / 2))).astype("f")
    ours, expected = compute_cochleagram(mono), lyon_passive_ear(mono, design_cascade(), RATE, DECIMATION)
    assert ours.shape == expected.shape == (20, 96)
    assert (np.linalg.norm(ours - expected, axis=0) < 2e-3 * np.linalg.norm(expected, axis=0)).all()


@pytest.mark.parametrize(
    "spoil",
    [
        lambda signals, state: (signals[:, :4].copy(), state),
        lambda signals, state: (signals.ravel(), state),
        lambda signals, state: (signals[: DECIMATION - 1], state),
        lambda signals, state: (signals.astype(float), state),
        lambda signals, state: (np.asfortranarray(signals), state),
        lambda signals, state: (signals, state[1:]),
        lambda signals, state: (signals, state.astype(np.float16)),
        lambda signals, state: (signals, np.broadcast_to(state, state.shape)),
    ],
    ids=["lanes", "flat", "too short", "doubles", "transposed", "small state", "half state", "read-only"],
)
def test_the_kernel_refuses_arrays_that_it_would_misread(spoil):
    kernel = cochlea._kernel()
    with pytest.raises(ValueError, match="must"):
        kernel.process(*spoil(np.zeros((DECIMATION, LANES), np.float32), kernel.new_state()))


@pytest.mark.parametrize(("shape", "decimation"), [((4, 98), 256), ((5, 0), 256), ((5,), 256), ((5, 98), 0)])
def test_the_kernel_refuses_a_design_that_it_would_misread(shape, decimation):
    with pytest.raises(ValueError, match="must"):
        CochleaKernel(np.ones(shape), np.ones(4), np.ones(4), decimation)


FORBID_COMPILING = {
    "llvmlite is missing": "sys.modules['llvmlite'] = None",
    # PR_SET_MDWE, as under systemd's MemoryDenyWriteExecute. It needs Linux 6.3; else the refusal is faked.
    "no executable memory": """
import ctypes
if sys.platform != "linux" or ctypes.CDLL(None).prctl(65, 1, 0, 0, 0):
    from unittest.mock import Mock
    from llvmlite import binding
    binding.check_jit_execution = Mock(side_effect=PermissionError(13, "no executable memory"))
""",
}


@pytest.mark.parametrize("obstacle", FORBID_COMPILING)
def test_a_system_that_forbids_compiling_gets_a_plain_error(obstacle):
    script = f"""
import sys, numpy
from msa_gui.errors import MsaError
from msa_gui.features.ear.cochlea import compute_cochleagram
{FORBID_COMPILING[obstacle]}
try:
    compute_cochleagram(numpy.zeros(5000, "f"))
except MsaError as error:
    print(error)
"""
    assert "The ear model cannot run" in subprocess.check_output([sys.executable, "-c", script], text=True)
