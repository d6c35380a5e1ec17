"""Lowers the table peak, and raises the proven floor under it, until the two meet or time runs out."""

from concurrent.futures import ThreadPoolExecutor

from numpy.random import Generator

from nrpwf.planning.bound import LONG_VIEW, SHORT_VIEW, lowest_possible_level
from nrpwf.planning.clock import CORES, Clock
from nrpwf.planning.construction import construct, settle
from nrpwf.planning.costs import TableSteps
from nrpwf.planning.lns import improve
from nrpwf.planning.objective import Objective
from nrpwf.planning.problem import Schedule
from nrpwf.planning.scoring import CLEARLY, Scorer
from nrpwf.planning.solver import Answer
from nrpwf.planning.teams import Team, teams_of
from nrpwf.planning.watching import Best

_LOOK_BELOW = (40, 20, 10)
"""Levels under the peak that LNS also steers away from, so that its next round has less to do."""


class Descent:
    """`floor` is proven; `peak` is the table peak of `schedule`."""

    def __init__(self, best: Best, rng: Generator, floor: int | None = None) -> None:
        self._best, self._rng, self._scorer, self._problem = best, rng, best.scorer, best.scorer.problem
        self.schedule, self.peak = best.schedule, best.peaks.table
        self._levels = self._scorer.all_levels()
        self.floor = self._levels[0] if floor is None else floor

    def raise_floor(self, clock: Clock, days: int = SHORT_VIEW) -> None:
        self.floor = lowest_possible_level(self._scorer, [*self._open(), self.peak], days, clock)

    def leap(self, clock: Clock) -> None:
        """Build afresh at the floor or, failing that, under ever easier caps."""
        if len(teams := teams_of(self._problem)) > 1:
            self._leap_by_teams(teams, clock)
            return
        failed_at = None
        while not clock.is_up() and (level := self._next_cap(failed_at)) is not None:
            answer = construct(self._problem, self._scorer.cap(level), clock.share(0.5), self._rng)
            self._take(answer, level)
            if answer.schedule is None:
                failed_at = level

    def walk(self, clock: Clock) -> None:
        """LNS, for as long as it lowers the peak."""
        while self._open() and self._step_down(clock.share()):
            pass

    def prove(self, clock: Clock) -> None:
        """Try to close what gap is left, with a longer network and then with CP-SAT's complete search."""
        if self._problem.ward.days > SHORT_VIEW:
            self.raise_floor(clock.share(0.4), LONG_VIEW)
        while self._problem.can_be_settled and (levels := self._open()):
            answer = settle(self._problem, self._scorer.cap(levels[-1]), clock, self._rng)
            self._take(answer, levels[-1])
            if not answer.proven:
                return

    def _open(self) -> list[int]:
        return [level for level in self._levels if self.floor <= level < self.peak]

    def _next_cap(self, failed_at: int | None) -> int | None:
        if not (levels := [level for level in self._open() if failed_at is None or level > failed_at]):
            return None
        if failed_at is None:
            # A roster as good as the best, to within what matters, comes sooner than the very best.
            as_good = [level for level in levels if level <= self.floor + CLEARLY]
            return levels[0] if as_good == levels else as_good[-1]
        was_proven = failed_at < self.floor
        return levels[len(levels) // 3] if was_proven or self.peak > failed_at + CLEARLY else None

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

    def _leap_by_teams(self, teams: list[Team], clock: Clock) -> None:
        """What is proven of a team holds for that team alone, so the ward's floor stays as it is."""
        schedule = self.schedule.copy()

        def leap(position: int, rng: Generator) -> None:
            nurses, problem = teams[position]
            # Twice an even share, since most teams need far less.
            own_clock = clock.share(min(2 * CORES / (len(teams) - position), 1))
            if clock.is_up():
                return
            descent = Descent(Best(Scorer(problem), schedule[nurses]), rng, self.floor)
            descent.raise_floor(own_clock.share(0.3))
            descent.leap(own_clock)
            schedule[nurses] = descent.schedule

        with ThreadPoolExecutor(CORES) as pool:
            list(pool.map(leap, range(len(teams)), self._rng.spawn(len(teams))))
        # Where the first roster had to borrow across teams, new and old lines may not add up to the cover.
        cap = self._scorer.cap(self._scorer.peaks(schedule).table)
        schedule = improve(schedule, Objective(self._problem, cap=cap), clock, self._rng)
        if self._problem.is_covered(schedule):
            self._adopt(schedule)
