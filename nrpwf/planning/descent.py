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

_LNS_STRIDE = 30
"""Levels. How far below the peak one round of LNS looks."""


class Descent:
    """`floor` is proven; `peak` is the table peak of `schedule`."""

    def __init__(self, best: Best, rng: Generator, floor: int | None = None) -> None:
        self._best, self._rng, self._scorer = best, rng, best.scorer
        self.schedule, self.peak = best.schedule, best.peaks.table
        self._levels = self._scorer.all_levels()
        self.floor = self._levels[0] if floor is None else floor

    def raise_floor(self, clock: Clock, days: int = SHORT_VIEW) -> None:
        self.floor = lowest_possible_level(self._scorer, [*self._open(), self.peak], days, clock)

    def leap(self, clock: Clock) -> None:
        """Build afresh at the floor or, failing that, at ever easier caps."""
        if len(teams := teams_of(self._scorer.problem)) > 1:
            self._leap_by_teams(teams, clock)
            return
        too_hard = None
        while not clock.is_up() and (levels := [n for n in self._open() if too_hard is None or n > too_hard]):
            if too_hard is None:
                # A roster that is as good as the best comes sooner than the very best.
                near = [level for level in levels if level <= self.floor + CLEARLY]
                cap = near[-1] if near != levels else levels[0]
            elif too_hard >= self.floor and self.peak - too_hard <= CLEARLY:
                return
            else:
                cap = levels[len(levels) // 3]
            answer = construct(self._scorer.problem, cap, clock.share(0.5), self._rng)
            self._take(answer, cap)
            if answer.schedule is None:
                too_hard = cap

    def walk(self, clock: Clock) -> None:
        """LNS, for as long as it lowers the peak."""
        while not clock.is_up() and (levels := self._open()):
            lowest = next((level for level in levels if level >= self.peak - _LNS_STRIDE), levels[-1])
            steps = sorted({lowest, *levels[: levels.index(lowest) : -3]})
            costs = [
                TableSteps(self._scorer, steps, each_duty=1),
                TableSteps(self._scorer, levels[-1:], each_duty=5),
            ]
            round_, before = clock.share(), self.peak

            def end_round_on_success(
                schedule: Schedule, round_: Clock = round_, lowest: int = lowest
            ) -> None:
                self._adopt(schedule)
                if self.peak <= lowest:
                    round_.stop()

            objective = Objective(self._scorer, costs, cap=self.peak)
            self._adopt(improve(self.schedule, objective, round_, self._rng, end_round_on_success))
            if self.peak == before:
                return

    def prove(self, clock: Clock) -> None:
        """Try to close what gap is left, with a longer network and then with CP-SAT's complete search."""
        problem = self._scorer.problem
        if problem.ward.days > SHORT_VIEW:
            self.raise_floor(clock.share(0.4), LONG_VIEW)
        while problem.can_be_settled and (levels := self._open()):
            answer = settle(problem, levels[-1], clock, self._rng)
            self._take(answer, levels[-1])
            if not answer.proven:
                return

    def _open(self) -> list[int]:
        return [level for level in self._levels if self.floor <= level < self.peak]

    def _take(self, answer: Answer, cap: int) -> None:
        if answer.schedule is not None:
            self._adopt(answer.schedule)
        elif answer.proven:
            self.floor = next(level for level in self._levels if level > cap)

    def _adopt(self, schedule: Schedule) -> None:
        self.schedule, self.peak = schedule, self._scorer.peaks(schedule).table
        self._best.offer(schedule)

    def _leap_by_teams(self, teams: list[Team], clock: Clock) -> None:
        """What is proven of a team holds for that team alone, so the ward's floor stays as it is."""
        schedule, waiting = self.schedule.copy(), list(teams)

        def leap(team: Team, rng: Generator) -> None:
            own_clock = clock.share(min(2 * CORES / len(waiting), 1))
            waiting.remove(team)
            if clock.is_up() or not team.problem.is_covered(schedule[team.nurses]):
                return
            descent = Descent(Best(Scorer(team.problem), schedule[team.nurses]), rng, self.floor)
            descent.raise_floor(own_clock.share(0.3))
            descent.leap(own_clock)
            schedule[team.nurses] = descent.schedule

        with ThreadPoolExecutor(CORES) as pool:
            list(pool.map(leap, teams, self._rng.spawn(len(teams))))
        self._adopt(schedule)
