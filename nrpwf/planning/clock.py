"""The time and cores that a search has, and the means to end it early."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

Interrupt = Callable[[], object]

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Clock:
    """Safe to share between threads. Stopping a clock stops its shares, and the solvers running on them."""

    def __init__(self, seconds: float, parent: "Clock | None" = None) -> None:
        self._start = time.monotonic()
        self._deadline = self._start + seconds
        self._lineage: tuple[Clock, ...] = (self, *(parent._lineage if parent else ()))
        self._interrupts: list[Interrupt] = []
        self._lock = Lock()

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def left(self) -> float:
        return max(min(clock._deadline for clock in self._lineage) - time.monotonic(), 0)

    def is_up(self) -> bool:
        return self.left() == 0

    def share(self, fraction: float = 1, at_most: float = float("inf")) -> "Clock":
        """A clock for a part of the time left."""
        return Clock(min(fraction * self.left(), at_most), self)

    def stop(self) -> None:
        self._deadline = self._start
        with self._lock:
            for interrupt in self._interrupts:
                interrupt()

    @contextmanager
    def interrupting(self, interrupt: Interrupt) -> Iterator[None]:
        for clock in self._lineage:
            with clock._lock:
                clock._interrupts.append(interrupt)
        try:
            yield
        finally:
            for clock in self._lineage:
                with clock._lock:
                    clock._interrupts.remove(interrupt)
