"""Reading any ordinary local audio or video file into a Song."""

from msa_gui.audio.decode.reading import (
    AUDIO_SUFFIXES,
    check_length,
    check_readable,
    decode,
    looks_like_sound,
    sample_rate,
)
from msa_gui.audio.song import ANALYSIS_RATE, ENVELOPE_HOP, Song

__all__ = [
    "ANALYSIS_RATE", "AUDIO_SUFFIXES", "ENVELOPE_HOP", "Song", "check_length", "check_readable", "decode",
    "looks_like_sound", "sample_rate",
]  # fmt: skip
