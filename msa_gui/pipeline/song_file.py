"""A song's file, hashed and decoded at most once, and only when that is needed."""

import contextlib
from collections.abc import Callable, Iterator
from pathlib import Path

from msa_gui.audio.decode import Song, check_length, check_readable, decode
from msa_gui.audio.song import shown_name
from msa_gui.errors import AudioError
from msa_gui.files.fingerprint import fingerprint, stamp
from msa_gui.pipeline.analysis import song_stage
from msa_gui.pipeline.cache import DiskCache
from msa_gui.pipeline.parameters import Parameters
from msa_gui.pipeline.plan import Plan
from msa_gui.pipeline.stage import Runner, Stage

_SLOW_TO_HASH = 50_000_000  # bytes; a smaller file is hashed sooner than a decoder is loaded
_QUICK_TO_ANALYSE = 600  # seconds; prefetching a longer recording would take long, with no Cancel


class SongFile:
    """Its digest and its sound are of one content: reading raises AudioError once the file has changed."""

    def __init__(self, path: Path, *, playable: bool = False, cache: bool = True) -> None:
        self.path, self._playable, self._cache = path, playable, cache
        self.song: Song | None = None  # once it is decoded
        self._on_progress: Callable[[float], None] | None = None
        self._decoder = Runner()  # so that threads wait for each other, and can be cancelled meanwhile
        self._digest: str | None = None
        self._version = self._present_version()
        self.drop_results()

    def drop_results(self) -> None:
        self.runner = Runner(DiskCache() if self._cache else None)

    def _present_version(self) -> object:
        with contextlib.suppress(OSError, ValueError):
            return self.path.stat().st_ino, stamp(self.path)
        return None

    @property
    def is_unchanged(self) -> bool:
        return self._present_version() == self._version

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        check_readable(self.path)
        yield
        if not self.is_unchanged:
            raise AudioError(f"Cannot open {shown_name(self.path)}: it changed while it was being read.")

    @property
    def digest(self) -> str:
        """The SHA-256, or nothing where there is no cache to look it up in."""
        if self._digest is None:
            with self._reading():
                if self._cache and not self.song and self.path.stat().st_size > _SLOW_TO_HASH:
                    check_length(self.path)
                digest = fingerprint(self.path) if self._cache else ""
            self._digest = digest
        return self._digest

    def decode(self, on_progress: Callable[[float], None] | None = None) -> Song:
        """`on_progress` is given the fraction done, also where another thread has begun the decoding."""
        self._on_progress = on_progress or self._on_progress
        try:
            return self._decoder.get(Stage("decoded", "", self._decode))
        finally:
            self._on_progress = None

    def _report(self, fraction: float) -> None:
        if on_progress := self._on_progress:
            on_progress(fraction)

    def _decode(self) -> Song:
        with self._reading():
            song = decode(self.path, playable=self._playable, progress=self._report)
        self.song = song
        return song

    @property
    def stage(self) -> Stage[Song]:
        return song_stage(self.decode, self.digest)

    def prefetch(self) -> None:
        """Decode, and begin on what no parameter changes. Whoever asks for it later hears of any failure."""
        with contextlib.suppress(Exception):
            if self.decode().duration <= _QUICK_TO_ANALYSE:
                self.runner.get(Plan(self.stage, Parameters()).pieces)
