import numpy as np
import pytest
import soundfile

from msa_gui.audio.decode import decode, decoder, sndfile
from msa_gui.audio.decode.parallel_reader import read_in_parallel

RATE = 22050


@pytest.fixture(scope="module")
def sound():
    """Noise, with a silence that several block boundaries fall in."""
    samples = np.random.default_rng(0).uniform(-0.3, 0.3, (2 * RATE, 2))
    samples[4000:20000] = 0
    return samples


class Counting(soundfile.SoundFile):
    """Counts the frames read, and seeks `error` frames off target."""

    error = frames_read = 0

    def seekable(self):
        return False

    def seek(self, frames):
        return super().seek(frames + self.error)

    def read(self, *arguments, **options):
        block = super().read(*arguments, **options)
        self.frames_read += len(block)
        return block


@pytest.mark.parametrize("ending", ["ogg", "flac"])
@pytest.mark.parametrize("frames", [1000, 5000, RATE])
def test_two_readers_give_the_samples_of_one(tmp_path, monkeypatch, sound, ending, frames):
    soundfile.write(path := tmp_path / f"song.{ending}", sound, RATE)
    monkeypatch.setattr(decoder, "BLOCK_FRAMES", frames)
    monkeypatch.setattr(sndfile, "thread_count", lambda: 2)
    assert np.array_equal(decode(path).samples, soundfile.read(path, dtype="float32")[0])


@pytest.mark.parametrize("error", [0, 1, -300, 10**6])
def test_only_an_exact_seek_saves_work(tmp_path, sound, error):
    soundfile.write(path := tmp_path / "song.flac", sound, RATE)
    with Counting(path) as reader, Counting(path) as second:
        second.error = error
        samples = np.concatenate(list(read_in_parallel(reader, second, 8000)))
    assert np.array_equal(samples, soundfile.read(path, dtype="float32")[0])
    assert (reader.frames_read < len(sound)) == (error == 0)
