"""Runs a search in the background, so that the caller can show its progress and stop it."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from threading import Event
from typing import TypeVar

import numpy as np
from numpy.random import Generator

from nrpwf.errors import InputError
from nrpwf.planning.clock import Clock
from nrpwf.planning.formulation.problem import Schedule
from nrpwf.planning.formulation.scoring import NO_DUTY, Peaks, Scorer, in_millivolts
from nrpwf.planning.results import Progress
from nrpwf.ward import Ward

Result = TypeVar("Result")

_SECONDS_BETWEEN_REPORTS = 0.1


@dataclass
class Run:
    """One search: its time, its chance, and how far it has come."""

    clock: Clock
    rng: Generator
    stage: str = "Checking the rules"
    peaks: Peaks = field(default=Peaks(NO_DUTY, NO_DUTY))

    @classmethod
    def start(cls, ward: Ward, time_limit: float | None, seed: int) -> "Run":
        seconds = ward.time_limit if time_limit is None else time_limit
        if not 0 < seconds < math.inf:
            raise InputError(f"The time limit must be a number of seconds above 0, not {seconds:g}.")
        if not ward.nurses:
            raise InputError("The ward has no nurses.")
        # The limit is for the whole command, which also has to start up, audit and write the result.
        reserve = min(0.3 * seconds, 3 + 0.06 * seconds)
        return cls(Clock(seconds - reserve), np.random.default_rng(seed % 2**64))

    def progress(self) -> Progress:
        return Progress(self.stage, self.clock.elapsed(), self.clock.left(), *map(in_millivolts, self.peaks))


class Best:
    """The schedule with the lowest true peak so far. Of equals, the later has had more work."""

    def __init__(self, scorer: Scorer, schedule: Schedule, run: Run | None = None) -> None:
        self.scorer, self.schedule, self._run = scorer, schedule, run
        self.peaks = scorer.peaks(schedule)
        self.offer(schedule)

    def offer(self, schedule: Schedule) -> None:
        if (peaks := self.scorer.peaks(schedule)) <= self.peaks:
            self.schedule, self.peaks = schedule, peaks
            if self._run:
                self._run.peaks = peaks


def watch(
    search: Callable[[], Result],
    run: Run,
    on_progress: Callable[[Progress], object] | None,
    stop: Event | None,
) -> Result:
    """Ctrl-C sets `stop`. A search that is stopped gives the best that it has."""
    stop = stop or Event()
    with ThreadPoolExecutor(1) as pool:
        result = pool.submit(search)
        try:
            while not result.done():
                try:
                    if stop.is_set():
                        run.clock.stop()
                    wait([result], _SECONDS_BETWEEN_REPORTS)
                    if on_progress:
                        on_progress(run.progress())
                except KeyboardInterrupt:
                    stop.set()
        finally:
            run.clock.stop()
        return result.result()
