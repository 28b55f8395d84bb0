"""Files whose timestamps do not simply count their samples."""

import struct
from dataclasses import dataclass
from fractions import Fraction

import av
import numpy as np
from scipy import signal

from tests.audio_files import FAST

RATE = 48000
_BLOCK_FRAMES = 4800


def noise(seconds, seed=0, rate=RATE):
    """Stereo sound in which no two moments are alike."""
    white = np.random.default_rng(seed).normal(size=round(seconds * rate))
    return np.repeat(0.03 * signal.lfilter([1], [1, -0.9], white)[:, None], 2, axis=1).astype(np.float32)


def time_of(song, samples, at, rate=RATE):
    """Where in the song the quarter of a second that `samples` has at `at` is heard."""
    probe = samples[round(at * rate) : round((at + 0.25) * rate), 0]
    probe = signal.resample_poly(probe, song.rate, rate)
    return signal.correlate(song.samples[:, 0], probe, "valid", method="fft").argmax() / song.rate


@dataclass
class Sound:
    samples: np.ndarray
    stamp: object = None  # from a packet's own time to its timestamp, or to None to leave it out
    default: bool = True
    bit_rate: int = 128_000


def write_film(path, container, codec, *sounds, picture=True, picture_start=0):
    with path.open("wb") as file, av.open(file, "w", format=container) as output:
        packets = []
        if picture:
            name = {"webm": "libvpx-vp9", "flv": "flv", "mpeg": "mpeg2video"}.get(container, "mpeg4")
            video = output.add_stream(name, rate=25, width=32, height=32)
        streams = [
            output.add_stream(codec, rate=RATE, layout="stereo", options=FAST.get(codec)) for _ in sounds
        ]
        for stream, sound in zip(streams, sounds, strict=True):
            stream.codec_context.bit_rate = sound.bit_rate
            stream.disposition = av.stream.Disposition.default.value if sound.default else 0
        output.start_encoding()
        if picture:
            for number in range(50):
                frame = av.VideoFrame.from_ndarray(np.full((32, 32, 3), number, np.uint8), format="rgb24")
                frame.pts, frame.time_base = number + 25 * picture_start, Fraction(1, 25)
                packets += video.encode(frame)
            packets += video.encode(None)
        for stream, sound in zip(streams, sounds, strict=True):
            packets += _stamped(_encoded(stream, sound.samples), sound.stamp or (lambda time: time))
        output.mux(sorted(packets, key=lambda packet: packet.dts * packet.time_base))
    return path


def _encoded(stream, samples):
    for start in range(0, len(samples), _BLOCK_FRAMES):
        block = samples[start : start + _BLOCK_FRAMES].reshape(1, -1)
        frame = av.AudioFrame.from_ndarray(block, format="flt", layout="stereo")
        frame.sample_rate, frame.pts, frame.time_base = RATE, start, Fraction(1, RATE)
        yield from stream.encode(frame)
    yield from stream.encode(None)


def _stamped(packets, stamp):
    for packet in packets:
        if (time := stamp(float(packet.pts * packet.time_base))) is not None:
            packet.pts = packet.dts = round(time / packet.time_base)
            yield packet


def id3_tag(size):
    return b"ID3\3\0\0" + bytes(size >> shift & 127 for shift in (21, 14, 7, 0)) + bytes(size)


def write_dsf(path, seconds):
    """One channel of one-bit sound, holding a square wave."""
    rate, block = 2_822_400, 4096
    size = round(seconds * rate / 8 / block) * block
    data = (b"\xee" * 400 + b"\x88" * 400) * (size // 800 + 1)
    layout = struct.pack("<4sQ6IQII", b"fmt ", 52, 1, 0, 1, 1, rate, 1, 8 * size, block, 0)
    head = struct.pack("<4sQQQ", b"DSD ", 28, 92 + size, 0) + layout + struct.pack("<4sQ", b"data", 12 + size)
    path.write_bytes(head + data[:size])
    return path
