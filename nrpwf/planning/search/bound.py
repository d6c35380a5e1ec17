"""A proven floor under the table peak.

Nurses who are alike flow together through a network whose paths are the lines that keep the short rest
rules, the weekend rule and a cap on the table. If even fractions of nurses cannot meet the cover, no roster
can. Whatever the network leaves out (long runs, breaks, each nurse's own hours, later weeks) only lowers the
floor. Its size does not grow with the number of nurses.
"""

from bisect import bisect_left
from calendar import SUNDAY
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from ortools.linear_solver import pywraplp

from nrpwf.fatigue.table import TABLE_DAYS
from nrpwf.planning.clock import Clock
from nrpwf.planning.formulation.patterns import OFF_DAY, Cap, Pattern, break_pattern
from nrpwf.planning.formulation.problem import Problem
from nrpwf.planning.formulation.scoring import Scorer
from nrpwf.ward import Limit

GLANCE, SHORT_VIEW, LONG_VIEW = 7, 23, 56
"""Days. The short view holds three whole weekends, which is usually all that it takes."""
_CLEARLY_SHORT = 1e-3
"""Nurses. A thousand times the solver's tolerance."""

Unfinished = frozenset[Pattern]
"""What remains of each forbidden pattern that a line has begun."""


class _State(NamedTuple):
    unfinished: Unfinished
    weekends_to_spare: int
    weekend_intact: bool


class _Kin(NamedTuple):
    """What nurses must share to flow together."""

    patterns: frozenset[Pattern]
    skills: frozenset[str]
    options: int
    days_bound_to_work: tuple[int, ...]


def lowest_possible_level(scorer: Scorer, levels: Sequence[int], days: int, clock: Clock) -> int:
    """The first of the levels that the network cannot rule out. The last is one that some roster reaches."""

    def is_open(level: int) -> bool:
        return not rules_out(scorer.problem, scorer.cap(level), days, clock)

    # A longer view often confirms the floor of a shorter one, so the first level is tried first.
    if len(levels) == 1 or is_open(levels[0]):
        return levels[0]
    return levels[bisect_left(levels, True, lo=1, hi=len(levels) - 1, key=is_open)]


def rules_out(problem: Problem, cap: Cap | None, days: int, clock: Clock) -> bool:
    """True proves, from the first days alone, that no roster keeps the rules and the cap."""
    if clock.is_up():
        return False
    network = _Network(problem, min(days, problem.ward.days))
    short_rules = [pattern for pattern in problem.patterns if len(pattern) <= TABLE_DAYS + 1]
    skills_needed = {need.skill for need in problem.needs}
    alike = defaultdict(list)
    for row, nurse in enumerate(problem.ward.nurses):
        patterns = frozenset((*short_rules, *(cap[row] if cap else ())))
        allowed = problem.allowed[row]
        options = int(np.bitwise_or.reduce(allowed))
        days_bound = tuple(np.flatnonzero(allowed & OFF_DAY == 0).tolist())
        alike[_Kin(patterns, nurse.skills & skills_needed, options, days_bound)].append(row)
    for kin, nurses in alike.items():
        if clock.is_up():
            return False
        network.add_kin(kin, nurses)
    return network.falls_short(clock)


@lru_cache(maxsize=2**16)
def _after(patterns: frozenset[Pattern], unfinished: Unfinished, option: int) -> Unfinished:
    """An empty remainder means that a forbidden pattern has just been worked."""
    return frozenset(pattern[1:] for pattern in patterns | unfinished if pattern[0] >> option & 1)


class _Network:
    def __init__(self, problem: Problem, days: int) -> None:
        self.problem = problem
        self.days = days
        self.weekend_off = break_pattern(problem.ward.shifts)
        self.sundays = [day for day in problem.weekdays(SUNDAY) if day < days]
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.cover = [
            [self._cover_row(need.limit, need.count) for *_, need in day]
            for day in problem.staffing[: self.days]
        ]

    def _cover_row(self, limit: Limit, count: int) -> pywraplp.Constraint:
        least = limit is Limit.MINIMUM
        row = self.solver.Constraint(count, np.inf) if least else self.solver.Constraint(-np.inf, count)
        unmet = self.solver.NumVar(0, np.inf, "")
        row.SetCoefficient(unmet, 1 if least else -1)
        self.solver.Objective().SetCoefficient(unmet, 1)
        return row

    def add_kin(self, kin: _Kin, nurses: Sequence[int]) -> None:
        problem, solver = self.problem, self.solver
        hours = self._hours_row(nurses)
        starts = Counter(self._first_state(kin, nurse) for nurse in nurses)
        nodes = {state: solver.Constraint(-count, -count) for state, count in starts.items()}
        for day in range(self.days):
            tomorrow: dict[_State, pywraplp.Constraint] = {}
            for option in range(len(problem.codes)):
                if not (able := int((problem.allowed[nurses, day] >> option & 1).sum())):
                    continue
                rows = [solver.Constraint(0, able)] if able < len(nurses) else []
                needs = zip(problem.staffing[day], self.cover[day], strict=True)
                rows += [row for need, row in needs if need.option == option and need.counts[nurses[0]]]
                for state, node in nodes.items():
                    if (following := self._next_state(kin, state, day, option)) is None:
                        continue
                    flow = solver.NumVar(0, np.inf, "")
                    node.SetCoefficient(flow, -1)
                    hours.SetCoefficient(flow, problem.option_minutes[option] / 60)
                    for row in rows:
                        row.SetCoefficient(flow, 1)
                    if day + 1 < self.days:
                        if following not in tomorrow:
                            tomorrow[following] = solver.Constraint(0, 0)
                        tomorrow[following].SetCoefficient(flow, 1)
            nodes = tomorrow

    def _hours_row(self, nurses: Sequence[int]) -> pywraplp.Constraint:
        limits = [self.problem.paid_minutes[nurse] for nurse in nurses]
        later = (self.problem.ward.days - self.days) * int(self.problem.option_minutes.max())
        least = sum(max(least - later, 0) for least, _ in limits)
        return self.solver.Constraint(
            least / 60, sum(np.inf if most is None else most for _, most in limits) / 60
        )

    def _first_state(self, kin: _Kin, nurse: int) -> _State:
        unfinished: Unfinished = frozenset()
        for option in self.problem.past[nurse, -TABLE_DAYS:].tolist():
            unfinished = _after(kin.patterns, unfinished, option) - {()}
        windows = self.problem.breaks[nurse].weekends
        return _State(unfinished, windows[0][-1] // 7 if windows else self.days, weekend_intact=True)

    def _next_state(self, kin: _Kin, state: _State, day: int, option: int) -> _State | None:
        unfinished = _after(kin.patterns, state.unfinished, option)
        if () in unfinished:
            return None
        every, to_spare, intact = self.problem.ward.rules.weekend_off_every, *state[1:]
        sundays = [sunday for sunday in self.sundays if sunday >= day]
        if every is None or not sundays:
            return _State(unfinished, 0, weekend_intact=True)
        if (days_to_go := sundays[0] - day) < len(self.weekend_off):
            intact = intact and bool(self.weekend_off[-1 - days_to_go] >> option & 1)
        if not intact and to_spare == 0:
            return None
        if days_to_go == 0:
            to_spare, intact = every - 1 if intact else to_spare - 1, True
        # States that differ only past the network's last weekend are one.
        return _State(unfinished, min(to_spare, len(sundays) - (days_to_go == 0)), bool(intact))

    def falls_short(self, clock: Clock) -> bool:
        self.solver.SetTimeLimit(max(int(clock.left() * 1000), 1))
        with clock.interrupting(self.solver.InterruptSolve):
            status = self.solver.Solve()
        if status == pywraplp.Solver.OPTIMAL:
            return bool(self.solver.Objective().Value() > _CLEARLY_SHORT)
        return bool(status == pywraplp.Solver.INFEASIBLE)
