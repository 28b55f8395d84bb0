"""Writing part of a song as it is heard, through the mixer that plays it."""

import contextlib
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from msa_gui.audio.encoding import Sound, encode
from msa_gui.audio.excerpts import Progress, bit_depth, check_target, reporting
from msa_gui.audio.playback.clicks import ClickTrack
from msa_gui.audio.playback.count_in import CountIn
from msa_gui.audio.playback.mixer import Cursor, Mixer
from msa_gui.audio.playback.pace import MAX_PERCENT, MIN_PERCENT, NORMAL, Pace
from msa_gui.audio.song import Song
from msa_gui.concurrency import checkpoint
from msa_gui.errors import WriteError

_BLOCK_FRAMES = 1 << 16
_TEMPO_TAGS, _KEY_TAGS = ("bpm", "tbpm", "tmpo"), ("key", "initialkey", "tkey")


def write_as_heard(
    song: Song,
    start: float,
    end: float,
    path: Path,
    *,
    pace: Pace = NORMAL,
    clicks: ClickTrack | None = None,
    count_in: CountIn | None = None,
    tags: Mapping[str, str] | None = None,
    progress: Progress | None = None,
    asked: bool = False,
) -> Path | None:
    """Write any count-in, then `start` to `end` seconds as round(frames / speed) frames. Raises WriteError.

    `pace.percent` may be fractional. At the normal pace without clicks the samples are the song's, but for
    a fade of 4 ms at a cut in mid-song. All else, and the result, is as for `write_excerpt`.
    """
    check_target(song, path)
    if not MIN_PERCENT <= pace.percent <= MAX_PERCENT:
        raise WriteError(f"Cannot write {path}: the speed must be from {MIN_PERCENT} to {MAX_PERCENT}%.")
    first, last, channels = song.frame_at(start), song.frame_at(end), song.samples.shape[1]
    bits = bit_depth(song, range(first, last))
    if not pace.sounds_like(NORMAL):
        bits = min(bits, 24)  # there is nothing to keep exactly, and more players read it than float
    mixer, frames = Mixer(song, 1.0, for_file=True), 0
    if first < last:
        mixer.pace, mixer.clicks = pace, clicks
        mixer.start(Cursor(first, ((first, last),)), count_in)
        frames = mixer.frames_until(first, pace.speed) + round((last - first) / pace.speed)
    untrue = _TEMPO_TAGS * (pace.percent != 100) + _KEY_TAGS * bool(pace.semitones)
    kept = {key: value for key, value in (tags or {}).items() if key.lower() not in untrue}
    blocks = reporting(_rendered(mixer, frames, channels), frames, progress)
    with contextlib.closing(mixer):
        return encode(Sound(blocks, frames, song.rate, channels, bits, kept), path, asked=asked)


def _rendered(mixer: Mixer, frames: int, channels: int) -> Iterator[np.ndarray]:
    for done in range(0, frames, _BLOCK_FRAMES):
        checkpoint()
        block = np.empty((min(frames - done, _BLOCK_FRAMES), 2), np.float32)
        mixer.render(block)
        mixer.song.release_pages()
        yield block[:, :channels]
