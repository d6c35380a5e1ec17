"""Large neighbourhood search: free a block of nurses and days, let CP-SAT refill it, keep it if no worse.

Every core works on its own block. Blocks share no nurse, so only the cover can come between them, and that is
checked again as each block is put back.
"""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

import numpy as np
from numpy.random import Generator

from nrpwf.planning.clock import CORES, Clock
from nrpwf.planning.costs import Costs
from nrpwf.planning.model import Cells
from nrpwf.planning.objective import Objective
from nrpwf.planning.problem import Schedule
from nrpwf.planning.solver import Search, solve

_SHAPES = ((3, 42), (5, 21), (8, 12), (12, 7))
"""Nurses by days: long blocks move weekends and hours, and wide ones move cover."""
_SECONDS_A_BLOCK = 2
_LESSONS = 3
"""How often a block is solved again after the sleep model has found fault with the answer."""
_CELLS_A_TRY = 25
_LEAST_PATIENCE = 8


def improve(
    schedule: Schedule,
    objective: Objective,
    clock: Clock,
    rng: Generator,
    on_gain: Callable[[Schedule], object] = lambda _: None,
) -> Schedule:
    """Until nothing costs anything, the time is up, or many tries in a row gain nothing."""
    walk = _Walk(schedule, objective, on_gain)
    clock = clock.share()
    workers = max(min(CORES, len(schedule) // _SHAPES[-1][0]), 1)

    def work(rng: Generator) -> None:
        try:
            while not clock.is_up() and walk.is_worthwhile():
                walk.step(clock, rng)
        finally:
            clock.stop()

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(work, rng.spawn(workers)))
    return walk.schedule


class _Walk:
    def __init__(
        self, schedule: Schedule, objective: Objective, on_gain: Callable[[Schedule], object]
    ) -> None:
        self.schedule, self._objective, self._on_gain = schedule, objective, on_gain
        self._line_costs = np.array([objective.of_line(*line) for line in enumerate(schedule)])
        self._day_costs = np.array([objective.of_day(schedule, day) for day in range(schedule.shape[1])])
        self._busy = np.zeros(len(schedule), dtype=bool)
        self._fruitless = 0
        self._patience = _LEAST_PATIENCE + schedule.size // _CELLS_A_TRY
        self._lock = Lock()

    def is_worthwhile(self) -> bool:
        return self._fruitless < self._patience and bool(self._line_costs.any() or self._day_costs.any())

    def step(self, clock: Clock, rng: Generator) -> None:
        with self._lock:
            free = self._block(rng)
            self._busy |= (nurses := free.any(axis=1))
            self._fruitless += 1
        model = self._objective.model(self.schedule, free)
        for _ in range(1 + _LESSONS):
            answer, _ = solve(model, Search.NEIGHBOURHOOD, clock.share(at_most=_SECONDS_A_BLOCK), rng)
            if answer is None:
                break
            costs = np.array([self._objective.of_line(nurse, answer[nurse]) for nurse in model.nurses])
            if self._keep(model.nurses, model.days, answer, costs) or not self._objective.learn(
                model, answer
            ):
                break
        with self._lock:
            self._busy &= ~nurses

    def _block(self, rng: Generator) -> Cells:
        """Around a cell that is drawn by its cost. Blocks grow while nothing is gained."""
        nurses, days = self.schedule.shape
        blame = (self._line_costs + self._day_costs / nurses + 1e-9) * ~self._busy[:, np.newaxis]
        nurse, day = divmod(int(rng.choice(blame.size, p=blame.ravel() / blame.sum())), days)
        width, length = _SHAPES[rng.integers(len(_SHAPES))]
        width = math.ceil(width * (1 + self._fruitless / self._patience))
        others = [other for other in rng.permutation(np.flatnonzero(~self._busy)) if other != nurse]
        # One nurse is left for each other core.
        others = others[
            : min(width - 1, max(len(others) - CORES, 0) if nurses >= 2 * _SHAPES[-1][0] else width)
        ]
        first = np.clip(day - rng.integers(length // 3, length - 1), 0, max(days - length, 0))
        free = np.zeros(self.schedule.shape, dtype=bool)
        free[[nurse, *others], first : first + length] = True
        return free

    def _keep(self, nurses: list[int], days: list[int], answer: Schedule, costs: Costs) -> bool:
        with self._lock:
            schedule = self.schedule.copy()
            schedule[nurses] = answer[nurses]
            day_costs = np.array([self._objective.of_day(schedule, day) for day in days])
            gain = (self._line_costs[nurses] - costs).sum() + (self._day_costs[days] - day_costs).sum()
            if gain >= 0:
                self.schedule, self._line_costs[nurses], self._day_costs[days] = schedule, costs, day_costs
            if gain > 0:
                self._fruitless = 0
                self._on_gain(schedule)
            return bool(gain >= 0)
