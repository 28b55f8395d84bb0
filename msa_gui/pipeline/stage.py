"""Stages, and running them so that each is computed once."""

import contextvars
import hashlib
import threading
from collections.abc import Callable
from functools import cached_property
from operator import attrgetter
from typing import Any, Generic, TypeVar, cast

from msa_gui.concurrency import checkpoint, limit_threads, parallel_map
from msa_gui.pipeline.cache import MISSING, DiskCache

Value = TypeVar("Value")

_MANY_INPUTS = 8  # such as the pieces of an album: they fill the cores, and threads of their own only cost


class Stage(Generic[Value]):
    """`function(*values of inputs, **options)`. Its key changes when, and only when, its value may.

    `name` is also the slot in which a Runner keeps the latest value. `title` is shown as progress.
    """

    def __init__(
        self,
        name: str,
        title: str,
        function: Callable[..., Value],
        *inputs: "Stage[Any]",
        stored: bool = True,
        identity: str = "",
        **options: Any,
    ) -> None:
        self.name, self.title, self.function = name, title, function
        self.inputs, self.options = inputs, options
        self.stored = stored  # on disk; frame-level values are too big and too quick for that
        self._identity = identity  # of data that `function` holds

    @cached_property
    def key(self) -> str:
        parts = (self.name, self._identity, sorted(self.options.items()), [each.key for each in self.inputs])
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    def part(self, name: str, *, stored: bool = False) -> "Stage[Any]":
        """One attribute of the value."""
        return Stage(f"{self.name}.{name}", "", attrgetter(name), self, stored=stored)


OnStart = Callable[[Stage[Any]], None] | None  # hears of each stage that really has to be computed


class Branch(Stage[Value]):
    """Has the value of the stage that `choose` makes of another's value.

    `like` is a stage that depends on the same settings and data as any that may be chosen.
    """

    def __init__(
        self, name: str, choose: Callable[[Any], Stage[Value]], on: Stage[Any], *, like: Stage[Any]
    ) -> None:
        super().__init__(name, "", cast(Callable[..., Value], choose), on, stored=False, identity=like.key)


class Runner:
    """Computes one song's stages, from any number of threads, keeping the latest value of each."""

    def __init__(self, cache: DiskCache | None = None) -> None:
        self._cache = cache
        self._values: dict[str, tuple[str, Any]] = {}
        self._locks: dict[str, threading.Lock] = {}

    def get(self, stage: Stage[Value], on_start: OnStart = None) -> Value:
        lock = self._locks.setdefault(stage.name, threading.Lock())
        while not lock.acquire(timeout=0.05):
            checkpoint()
        try:
            key, value = self._values.get(stage.name, ("", None))
            if key != stage.key:
                value = self._load_or_compute(stage, on_start)
                self._values[stage.name] = (stage.key, value)
            return value
        finally:
            lock.release()

    def _inputs(self, stage: Stage[Any], on_start: OnStart) -> list[Any]:
        def get(each: Stage[Any]) -> Any:
            if len(stage.inputs) >= _MANY_INPUTS:
                limit_threads(1)
            return self.get(each, on_start)

        return parallel_map(lambda each: contextvars.copy_context().run(get, each), stage.inputs)

    def _load_or_compute(self, stage: Stage[Any], on_start: OnStart) -> Any:
        cache = self._cache if stage.stored else None
        value = cache.load(stage.key) if cache else MISSING
        if value is MISSING:
            inputs = self._inputs(stage, on_start)
            checkpoint()
            if on_start:
                on_start(stage)
            value = stage.function(*inputs, **stage.options)
            if isinstance(stage, Branch):
                value = self.get(value, on_start)
            if cache:
                cache.store(stage.key, value)
        return value
