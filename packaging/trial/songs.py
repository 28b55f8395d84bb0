"""Writes the demo song, and a part of it in each common format. usage: songs.py FOLDER"""

import sys
from pathlib import Path

import av
import numpy as np
import soundfile

from msa_gui.audio.demo import synthesize

folder = Path(sys.argv[1])
samples, rate = synthesize()
soundfile.write(folder / "Demo song.flac", samples, rate)
clip = samples[8 * rate : 40 * rate].reshape(32 * rate, -1).mean(axis=1).astype(np.float32)
(folder / "formats").mkdir()
for ending in ("wav", "aiff", "flac", "mp3", "ogg"):
    soundfile.write(folder / "formats" / f"{ending}.{ending}", clip, rate)
for ending, codec in {"m4a": "aac", "opus": "libopus", "wma": "wmav2", "mkv": "ac3"}.items():
    with av.open(folder / "formats" / f"{ending}.{ending}", "w") as file:
        stream = file.add_stream(codec, 48000, layout="mono", bit_rate=96000)
        frame = av.AudioFrame.from_ndarray(clip[None], "flt", "mono")
        frame.rate, frame.pts = rate, 0
        file.mux([*stream.encode(frame), *stream.encode()])
