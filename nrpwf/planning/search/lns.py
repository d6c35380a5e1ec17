"""Large neighbourhood search: free a block of nurses and days, let CP-SAT refill it, keep it if no worse.

Every core works on its own block. Blocks share no nurse, so only the cover can come between them, and that is
checked again as each block is put back.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Lock

import numpy as np
from numpy.random import Generator

from nrpwf.planning.clock import CORES, Clock
from nrpwf.planning.cpsat.model import Cells, Model
from nrpwf.planning.cpsat.objective import Objective
from nrpwf.planning.cpsat.solver import Search, solve
from nrpwf.planning.formulation.problem import Schedule

_LENGTHS = (4, 7, 10, 14, 21)
"""Days. Short blocks are wide and move cover; long ones move weekends and hours."""
_LEAST_CELLS, _MOST_CELLS = 28, 300
_NURSES_A_WORKER = 10
_LESSONS = 2
"""How often a block is solved again after the sleep model has found fault with the answer."""
_LEAST_PATIENCE, _MOST_PATIENCE = 6, 150


def improve(
    schedule: Schedule,
    objective: Objective,
    clock: Clock,
    rng: Generator,
    on_gain: Callable[[Schedule], object] = lambda _: None,
) -> Schedule:
    """Until nothing costs anything, the time is up, or many tries in a row gain nothing."""
    clock = clock.share()
    workers = int(np.clip(len(schedule) // _NURSES_A_WORKER, 1, CORES))
    walk = _Walk(schedule, objective, len(schedule) // workers, on_gain)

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
        self, schedule: Schedule, objective: Objective, widest: int, on_gain: Callable[[Schedule], object]
    ) -> None:
        self.schedule, self._objective, self._widest, self._on_gain = schedule, objective, widest, on_gain
        self._line_costs = np.array([objective.of_line(*line) for line in enumerate(schedule)])
        self._day_costs = np.array([objective.of_day(schedule, day) for day in range(schedule.shape[1])])
        self._busy = np.zeros(len(schedule), dtype=bool)
        self._cells = float(_LEAST_CELLS)
        self._fruitless = 0
        self._patience = min(_LEAST_PATIENCE + schedule.size // 20, _MOST_PATIENCE)
        self._lock = Lock()

    def is_worthwhile(self) -> bool:
        return self._fruitless < self._patience and bool(self._line_costs.any() or self._day_costs.any())

    def step(self, clock: Clock, rng: Generator) -> None:
        with self._lock:
            free = self._block(rng)
            self._busy[free.any(axis=1)] = True
        model, gain = self._objective.model(self.schedule, free), -1
        for _ in range(1 + _LESSONS):
            answer, exhausted = solve(model, Search.NEIGHBOURHOOD, clock, rng)
            if answer is None or (gain := self._put_back(model, answer)) >= 0:
                break
            if not self._objective.learn(model, answer):
                break
        with self._lock:
            self._busy[model.nurses] = False
            self._fruitless = 0 if gain > 0 else self._fruitless + 1
            # Small blocks gain most for the time they take, so they grow only when they have nothing to give.
            growth = 0.9 if gain > 0 else 1.1 if exhausted else 0.97
            self._cells = min(max(self._cells * growth, _LEAST_CELLS), _MOST_CELLS)

    def _block(self, rng: Generator) -> Cells:
        """Around a cell that is drawn by its cost."""
        nurses, days = self.schedule.shape
        # The root keeps one dear cost that cannot be mended from taking all the attention.
        blame = np.sqrt(self._line_costs + self._day_costs / nurses + 1e-9) * ~self._busy[:, np.newaxis]
        nurse, day = divmod(int(rng.choice(blame.size, p=blame.ravel() / blame.sum())), days)
        length = min(round(rng.choice(_LENGTHS) * (self._cells / _LEAST_CELLS) ** 0.3), days)
        width = min(max(round(self._cells / length), 2), self._widest)
        others = rng.permutation(np.setdiff1d(np.flatnonzero(~self._busy), nurse))[: width - 1]
        first = np.clip(day - rng.integers(length // 3, length), 0, days - length)
        free = np.zeros(self.schedule.shape, dtype=bool)
        free[[nurse, *others], first : first + length] = True
        return free

    def _put_back(self, model: Model, answer: Schedule) -> int:
        """Returns the gain. A block that loses is left out."""
        nurses, days = model.nurses, model.days
        costs = np.array([self._objective.of_line(nurse, answer[nurse]) for nurse in nurses])
        with self._lock:
            schedule = self.schedule.copy()
            schedule[nurses] = answer[nurses]
            day_costs = np.array([self._objective.of_day(schedule, day) for day in days])
            gain = int((self._line_costs[nurses] - costs).sum() + (self._day_costs[days] - day_costs).sum())
            if gain >= 0:
                self.schedule, self._line_costs[nurses], self._day_costs[days] = schedule, costs, day_costs
            if gain > 0:
                self._on_gain(schedule)
            return gain
