"""Lowers the table peak, and raises the proven floor under it, until the two meet or time runs out."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor

from numpy.random import Generator

from nrpwf.planning.clock import CORES, Clock
from nrpwf.planning.cpsat.costs import TableSteps
from nrpwf.planning.cpsat.objective import Objective
from nrpwf.planning.cpsat.solver import Answer
from nrpwf.planning.formulation.problem import Schedule
from nrpwf.planning.formulation.scoring import CLEARLY, Scorer
from nrpwf.planning.formulation.teams import teams_of
from nrpwf.planning.search.bound import GLANCE, LONG_VIEW, SHORT_VIEW, lowest_possible_level
from nrpwf.planning.search.construction import construct, settle, windows_in
from nrpwf.planning.search.lns import improve
from nrpwf.planning.watching import Best

_SECONDS_TO_LEAP, _SECONDS_TO_LAND = 4.5, 3.5
"""For each try at a ward of one team and one window. A try that succeeds takes about a second."""
_LOOK_BELOW = (40, 20, 10)
"""Levels under the peak that LNS also steers away from, so that its next round has less to do."""


class Descent:
    """`floor` is proven; `peak` is the table peak of `schedule`."""

    def __init__(self, best: Best, rng: Generator, floor: int | None = None) -> None:
        self._best, self._rng, self._scorer, self._problem = best, rng, best.scorer, best.scorer.problem
        self.schedule, self.peak = best.schedule, best.peaks.table
        self._teams = teams_of(self._problem)
        self._levels = self._scorer.all_levels()
        self.floor = self._levels[0] if floor is None else floor

    def raise_floor(self, clock: Clock, views: Sequence[int] = (GLANCE, SHORT_VIEW)) -> None:
        for days in views:
            self.floor = lowest_possible_level(self._scorer, [*self._open(), self.peak], days, clock)

    def is_as_good_as_the_best(self) -> bool:
        return self.peak <= self.floor + CLEARLY

    def leap(self, clock: Clock) -> None:
        """Build afresh to within what matters of the floor or, failing that, under ever easier caps."""
        if len(self._teams) > 1:
            self._by_teams(Descent.leap, clock)
            return
        failed_at = None
        while not clock.is_up() and (level := self._next_cap(failed_at)) is not None:
            if not self._build(level, clock.share(0.7), _SECONDS_TO_LEAP):
                failed_at = level

    def land(self, clock: Clock) -> None:
        """Build afresh at the floor itself. That makes no nurse less tired, but it proves the roster."""
        if not (self.is_as_good_as_the_best() and self._open()):
            return
        if len(self._teams) > 1:
            self._by_teams(Descent.land, clock)
            return
        tried = None
        while self._open() and tried != self.floor:
            self._build(tried := self.floor, clock, _SECONDS_TO_LAND)

    def walk(self, clock: Clock) -> None:
        """LNS, for as long as it lowers the peak."""
        while self._open() and self._step_down(clock.share()):
            pass

    def prove(self, clock: Clock) -> None:
        """Try to close what gap is left, with a longer network and then with CP-SAT's complete search."""
        if self._problem.ward.days > SHORT_VIEW:
            self.raise_floor(clock.share(0.4), [LONG_VIEW])
        while self._problem.can_be_settled and (levels := self._open()):
            answer = settle(self._problem, self._scorer.cap(levels[-1]), clock, self._rng)
            self._take(answer, levels[-1])
            if not answer.proven:
                return

    def _open(self) -> list[int]:
        return [level for level in self._levels if self.floor <= level < self.peak]

    def _next_cap(self, failed_at: int | None) -> int | None:
        levels = [level for level in self._open() if failed_at is None or level > failed_at]
        if not levels or self.peak <= max(self.floor, failed_at or self.floor) + CLEARLY:
            return None
        if failed_at is None:
            return max(level for level in levels if level <= self.floor + CLEARLY)
        return levels[len(levels) // 3]

    def _build(self, level: int, clock: Clock, seconds: float) -> bool:
        clock = clock.share(at_most=seconds * windows_in(self._problem))
        answer = construct(self._problem, self._scorer.cap(level), clock, self._rng)
        self._take(answer, level)
        return answer.schedule is not None

    def _step_down(self, clock: Clock) -> bool:
        before = self.peak

        def stop_once_lower(schedule: Schedule) -> None:
            self._adopt(schedule)
            if self.peak < before:
                clock.stop()

        below = [level for level in (before - depth for depth in _LOOK_BELOW) if level >= self.floor]
        costs = [TableSteps(self._scorer, [before - 1], each_duty=10)]
        costs += [TableSteps(self._scorer, below, each_duty=1)] if below else []
        objective = Objective(self._problem, costs, self._scorer.cap(before))
        improve(self.schedule, objective, clock, self._rng, stop_once_lower)
        return self.peak < before

    def _take(self, answer: Answer, level: int) -> None:
        if answer.schedule is not None:
            self._adopt(answer.schedule)
        elif answer.proven:
            self.floor = next(higher for higher in self._levels if higher > level)

    def _adopt(self, schedule: Schedule) -> None:
        if (peak := self._scorer.peaks(schedule).table) <= self.peak:
            self.schedule, self.peak = schedule, peak
            self._best.offer(schedule)

    def _by_teams(self, step: Callable[["Descent", Clock], None], clock: Clock) -> None:
        """What is proven of a team holds for that team alone, so the ward's floor stays as it is."""
        schedule, teams = self.schedule.copy(), self._teams

        def take_step(position: int, rng: Generator) -> None:
            nurses, problem = teams[position]
            # Thrice an even share, since most teams need far less.
            own_clock = clock.share(min(3 * CORES / (len(teams) - position), 1))
            if not clock.is_up():
                descent = Descent(Best(Scorer(problem), schedule[nurses]), rng, self.floor)
                descent.raise_floor(own_clock.share(0.3))
                step(descent, own_clock)
                schedule[nurses] = descent.schedule

        with ThreadPoolExecutor(CORES) as pool:
            list(pool.map(take_step, range(len(teams)), self._rng.spawn(len(teams))))
        # Where the first roster had to borrow across teams, new and old lines may not add up to the cover.
        cap = self._scorer.cap(self._scorer.peaks(schedule).table)
        schedule = improve(schedule, Objective(self._problem, cap=cap), clock, self._rng)
        if self._problem.is_covered(schedule):
            self._adopt(schedule)
