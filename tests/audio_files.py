"""Encodes samples as each ordinary kind of file: `write_kind("m4a-aac", samples, rate, folder)`."""

import functools
import os
import struct
from pathlib import Path

import av
import numpy as np
import soundfile
import soxr

_BLOCK_FRAMES = 1 << 15  # libsndfile's Vorbis encoder overflows its stack on long writes
# Quick encoder settings, since the tests are of decoding.
FAST = {
    "aac": {"aac_coder": "fast"},
    "libmp3lame": {"compression_level": "9"},
    "libopus": {"compression_level": "0"},
}


def write_soundfile(path, samples, rate, *, format, subtype=None, **options):
    with (
        Path(path).open("wb") as file,
        soundfile.SoundFile(file, "w", rate, samples.shape[1], subtype, format=format, **options) as sound,
    ):
        for start in range(0, len(samples), _BLOCK_FRAMES):
            sound.write(samples[start : start + _BLOCK_FRAMES])


def write_ffmpeg(path, samples, rate, *, container, codec, picture=None, options=None, codec_options=None):
    """`picture` is "cover" or "video". Six channels are FL FR FC LFE BL BR."""
    layout = {1: "mono", 2: "stereo", 6: "5.1", 8: "7.1"}[samples.shape[1]]
    with Path(path).open("wb") as file, av.open(file, "w", format=container, options=options) as output:
        if picture:
            video = output.add_stream("png" if picture == "cover" else "mpeg4", rate=2)
            side = 704 if picture == "cover" else 32  # the cover takes over 1 MB
            video.codec_context.width = video.codec_context.height = side
            if picture == "cover":
                video.codec_context.pix_fmt = "rgb24"
                video.disposition = av.stream.Disposition.attached_pic.value
        stream = output.add_stream(codec, rate=rate, layout=layout, options=codec_options or FAST.get(codec))
        if not codec_options:
            stream.codec_context.bit_rate = 80000 * samples.shape[1]
        if picture:
            pixels = np.random.default_rng(0).integers(0, 256, (side, side, 3), np.uint8)
            for _ in range(1 if picture == "cover" else 1 + 2 * len(samples) // rate):
                output.mux(video.encode(av.VideoFrame.from_ndarray(pixels, format="rgb24")))
            output.mux(video.encode(None))
        for start in range(0, len(samples), _BLOCK_FRAMES):
            block = np.ascontiguousarray(samples[start : start + _BLOCK_FRAMES], np.float32)
            frame = av.AudioFrame.from_ndarray(block.reshape(1, -1), format="flt", layout=layout)
            frame.sample_rate, frame.pts = rate, start
            output.mux(stream.encode(frame))
        output.mux(stream.encode(None))


def _sndfile(format, subtype=None, **options):
    return functools.partial(write_soundfile, format=format, subtype=subtype, **options)


def _ffmpeg(container, codec, **options):
    return functools.partial(write_ffmpeg, container=container, codec=codec, **options)


def _at_rate(new_rate, write):
    return lambda path, samples, rate: write(path, soxr.resample(samples, rate, new_rate), new_rate)


def _changed(change, write):
    return lambda path, samples, rate: write(path, change(samples), rate)


def _surround(samples):
    left, right = samples.T
    middle = (left + right) / 2
    return np.stack([0.7 * left, 0.7 * right, 0.4 * middle, 0.1 * middle, 0.3 * left, 0.3 * right], axis=1)


def _out_of_phase(samples):
    middle = samples.mean(axis=1)
    return np.stack([middle, -middle], axis=1)


_WAV = _sndfile("WAV", "PCM_16")
_FLOAT_WAV = _sndfile("WAV", "FLOAT")
_VARIABLE_RATE = {"flags": "+qscale", "global_quality": "354", "compression_level": "7"}

# The file's name and its writer.
_KINDS = {
    "wav": ("song.wav", _WAV),
    "wav-24": ("song.wav", _sndfile("WAV", "PCM_24")),
    "wav-float": ("song.wav", _FLOAT_WAV),
    "flac": ("song.flac", _sndfile("FLAC")),
    "aiff": ("song.aiff", _sndfile("AIFF")),
    "mp3": ("song.mp3", _ffmpeg("mp3", "libmp3lame")),
    "mp3-vbr": ("song.mp3", _ffmpeg("mp3", "libmp3lame", codec_options=_VARIABLE_RATE)),
    "mp3-vbr-headerless": (
        "song.mp3",
        _ffmpeg("mp3", "libmp3lame", codec_options=_VARIABLE_RATE, options={"write_xing": "0"}),
    ),
    "mp3-cover": ("song.mp3", _ffmpeg("mp3", "libmp3lame", picture="cover")),
    "ogg": ("song.ogg", _sndfile("OGG", "VORBIS")),
    "opus": ("song.opus", _at_rate(48000, _ffmpeg("ogg", "libopus"))),
    "m4a-aac": ("song.m4a", _ffmpeg("ipod", "aac")),
    "m4a-alac": ("song.m4a", _ffmpeg("ipod", "alac")),
    "aac": ("song.aac", _ffmpeg("adts", "aac")),
    "wma": ("song.wma", _ffmpeg("asf", "wmav2")),
    "video-mp4": ("song.mp4", _ffmpeg("mp4", "aac", picture="video")),
    "video-mkv": ("song.mkv", _at_rate(48000, _ffmpeg("matroska", "libopus", picture="video"))),
    "8-khz": ("song.wav", _at_rate(8000, _WAV)),
    "192-khz": ("song.flac", _at_rate(192000, _sndfile("FLAC", "PCM_24"))),
    "mono": ("song.wav", _changed(lambda samples: samples.mean(axis=1, keepdims=True), _WAV)),
    "5.1-wav": ("song.wav", _changed(_surround, _WAV)),
    "5.1-ac3": ("song.ac3", _at_rate(48000, _changed(_surround, _ffmpeg("ac3", "ac3")))),
    "quiet": ("song.wav", _changed(lambda samples: samples / 1000, _sndfile("WAV", "PCM_24"))),
    "clipped": ("song.wav", _changed(lambda samples: np.clip(4 * samples, -1, 1), _WAV)),
    "out-of-phase": ("song.wav", _changed(_out_of_phase, _FLOAT_WAV)),
    "one-channel-inverted": ("song.wav", _changed(lambda samples: samples * np.float32([1, -1]), _FLOAT_WAV)),
    "wrong-ending": ("song.wav", _ffmpeg("ipod", "aac")),
    "upper-case-ending": ("SONG.FLAC", _sndfile("FLAC")),
    "odd-path": ("-Größe 歌 🎵 %03d #1 'a' [b] & c; http:.m4a", _ffmpeg("ipod", "alac")),
}
KINDS = tuple(_KINDS)


def write_kind(kind, samples, rate, folder):
    """Write (frames, 2) samples as one of KINDS, in a subfolder of that name. Returns the file."""
    name, write = _KINDS[kind]
    path = Path(folder, kind, name)
    path.parent.mkdir(parents=True, exist_ok=True)
    write(path, np.asarray(samples, np.float32), rate)
    return path


def cut_off(path, fraction=0.6):
    """Keep only the start of a file, as an interrupted download does."""
    data = path.read_bytes()
    path.write_bytes(data[: int(len(data) * fraction)])
    return path


def write_with_nans(samples, rate, folder):
    spoiled = np.array(samples, np.float32)
    spoiled[rate // 10 :: rate // 2] = np.nan
    spoiled[rate // 7, 0] = np.inf
    path = Path(folder, "nans.wav")
    _FLOAT_WAV(path, spoiled, rate)
    return path


def wav_header(rate, size):
    layout = struct.pack("<IHHIIHH", 16, 1, 1, rate, rate, 1, 8)
    return (
        b"RIFF"
        + struct.pack("<I", min(size + 36, 2**32 - 1))
        + b"WAVEfmt "
        + layout
        + b"data"
        + struct.pack("<I", size)
    )


def write_too_long(path):
    """Just over three hours, as a sparse file."""
    size = 8000 * (3 * 3600 + 61)
    path.write_bytes(wav_header(8000, size))
    os.truncate(path, 44 + size)
    return path


class SlicesOnly:
    """Stands in for a song's samples, and allows no more than an arrangement's do."""

    def __init__(self, samples):
        self._samples, self.shape, self.base = samples, samples.shape, None

    def __len__(self):
        return len(self._samples)

    def __getitem__(self, part):
        assert part.step is None and 0 <= part.start <= part.stop <= len(self)
        return self._samples[part].copy()
