from pathlib import Path

import numpy as np
import pytest

from msa_gui.audio import demo
from msa_gui.audio.song import Song


@pytest.fixture(scope="session")
def demo_samples():
    return demo.synthesize()


@pytest.fixture(scope="session")
def music(demo_samples):
    """Three seconds, from a verse into a chorus."""
    samples, rate = demo_samples
    return samples[23 * rate : 26 * rate], rate


@pytest.fixture(scope="session")
def song_of():
    def make(samples, rate):
        samples = np.asarray(samples, np.float32).reshape(len(samples), -1)
        nothing = np.empty(0, np.float32)
        return Song(Path("song.wav"), rate, samples, nothing, len(samples) / rate, (), nothing.reshape(0, 2))

    return make
