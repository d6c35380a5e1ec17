"""What can be wrong with one nurse's line. Each cost is stated twice: as arithmetic, and to CP-SAT."""

from abc import ABC, abstractmethod
from calendar import SATURDAY
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python.cp_model import LinearExpr

from nrpwf.planning.cpsat.model import Model
from nrpwf.planning.formulation.patterns import OFF_DAY, WORK_DAY, break_pattern
from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.planning.formulation.scoring import Scorer

Costs = NDArray[np.int64]


class Cost(ABC):
    @abstractmethod
    def by_day(self, nurse: int, options: Schedule) -> Costs:
        """A line's cost, laid on the days that are to blame."""

    @abstractmethod
    def add(self, model: Model, nurse: int) -> None:
        """What the free cells cannot change may be left out."""

    def learn(self, model: Model, nurse: int, options: Schedule) -> bool:
        """Tell the model of any cost in its answer that it did not know of. False if there is none."""
        return False


@dataclass(frozen=True)
class TableSteps(Cost):
    """For each step that the table score passes, a cost on every duty and another on the nurse's own peak."""

    scorer: Scorer
    steps: Sequence[int]
    each_duty: int
    own_peak: int = 0

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        passed = np.searchsorted(self.steps, self.scorer.levels(nurse, options).table)
        costs: Costs = self.each_duty * passed
        costs[passed.argmax()] += self.own_peak * passed.max()
        return costs

    def add(self, model: Model, nurse: int) -> None:
        table = self.scorer.tables[nurse]
        settled = np.delete(
            self.scorer.levels(nurse, model.schedule[nurse]).table, model.reach(nurse, table.days)
        )
        settled_peak = settled.max(initial=self.steps[0])
        alike = Counter((table.patterns_above(step), step < settled_peak) for step in self.steps)
        for (patterns, passed_elsewhere), steps in alike.items():
            by_day = defaultdict(list)
            for pattern in patterns:
                for day, escapes in model.occurrences(nurse, pattern):
                    by_day[day].append(escapes)
            duties = [model.any_of(occurrences) for occurrences in by_day.values()]
            model.costs.append(steps * self.each_duty * LinearExpr.sum(duties))
            if self.own_peak and duties and not passed_elsewhere:
                model.costs.append(steps * self.own_peak * model.any_of([~duty] for duty in duties))


@dataclass(frozen=True)
class TrueExcess(Cost):
    """True scores above a level. CP-SAT cannot simulate, so it is told of each stretch found wanting."""

    scorer: Scorer
    level: int
    weight: int

    _STRETCH = 6
    """Days. The table knows of the last five, so the blame lies a little further back."""

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        excess = np.maximum(self.scorer.levels(nurse, options).true - self.level, 0)
        costs: Costs = self.weight * excess**2
        return costs

    def add(self, model: Model, nurse: int) -> None:
        self.learn(model, nurse, model.schedule[nurse])

    def learn(self, model: Model, nurse: int, options: Schedule) -> bool:
        costs, learnt = self.by_day(nurse, options), False
        for day in np.flatnonzero(costs).tolist():
            stretch = tuple(
                1 << option for option in options[max(day + 1 - self._STRETCH, 0) : day + 1].tolist()
            )
            if escapes := model.escapes(nurse, stretch, day):
                model.costs.append(int(costs[day]) * model.any_of([escapes]))
                learnt = True
        return learnt


@dataclass(frozen=True)
class UnmetWishes(Cost):
    """Each further wish refused to one nurse costs a little more, so that refusals are shared out."""

    problem: Problem
    weight: int

    _FIRST = 20

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        costs = np.zeros(len(options), dtype=np.int64)
        refused = [day for day, granting in self.problem.wishes[nurse] if not granting >> options[day] & 1]
        np.add.at(costs, refused, self.weight * (self._FIRST + len(refused)))
        return costs

    def add(self, model: Model, nurse: int) -> None:
        wishes = self.problem.wishes[nurse]
        refusals = [model.escapes(nurse, (~granting,), day) for day, granting in wishes]
        if any(refusals):
            refused = LinearExpr.sum([model.any_of([escapes]) for escapes in refusals if escapes is not None])
            model.costs.append(self.weight * (self._FIRST * refused + model.square(refused, len(wishes))))


@dataclass(frozen=True)
class OverdueBreaks(Cost):
    """A nurse whose history lacks a break or a weekend off should have it at the first chance."""

    problem: Problem
    weight: int

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        costs = np.zeros(len(options), dtype=np.int64)
        if overdue := self.problem.breaks[nurse].overdue:
            ends = self.problem.ends_of(break_pattern(self.problem.ward.shifts), nurse, options)
            np.add.at(costs, overdue, self.weight * ~ends[overdue])
        return costs

    def add(self, model: Model, nurse: int) -> None:
        for day in self.problem.breaks[nurse].overdue:
            granted = model.new_flag()
            model.require_if(granted, nurse, break_pattern(self.problem.ward.shifts), day)
            model.costs.append(-self.weight * granted)


@dataclass(frozen=True)
class LoneDays(Cost):
    problem: Problem
    weight: int

    _PATTERNS = ((OFF_DAY, WORK_DAY, OFF_DAY), (WORK_DAY, OFF_DAY, WORK_DAY))

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        work_day, day_off = (self.problem.ends_of(pattern, nurse, options) for pattern in self._PATTERNS)
        return self.weight * (work_day | day_off).astype(np.int64)

    def add(self, model: Model, nurse: int) -> None:
        for pattern in self._PATTERNS:
            lone = [model.any_of([escapes]) for _, escapes in model.occurrences(nurse, pattern)]
            model.costs.append(self.weight * LinearExpr.sum(lone))


class UnevenWeekends(Cost):
    """A nurse's fair share of the weekends worked goes by how many they are free to work."""

    def __init__(self, problem: Problem, schedule: Schedule, weight: int) -> None:
        self.weight = weight
        saturdays = problem.weekdays(SATURDAY, first=-1)
        self.weekends = [range(max(day, 0), min(day + 2, problem.ward.days)) for day in saturdays]
        free = [len(self._worked(allowed & WORK_DAY)) for allowed in problem.allowed]
        worked = sum(len(self._worked(options)) for options in schedule)
        self.shares = [round(worked * count / max(sum(free), 1)) for count in free]

    def _worked(self, options: Schedule) -> list[range]:
        days = options.tolist()
        return [weekend for weekend in self.weekends if days[weekend[0]] or days[weekend[-1]]]

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        costs = np.zeros(len(options), dtype=np.int64)
        worked = self._worked(options)
        if over := len(worked) - self.shares[nurse]:
            to_blame = worked if over > 0 else [weekend for weekend in self.weekends if weekend not in worked]
            costs[[weekend[0] for weekend in to_blame[: abs(over)]]] = self.weight * abs(over)
        return costs

    def add(self, model: Model, nurse: int) -> None:
        free_weekends, settled = [], 0
        for weekend in self.weekends:
            escapes = model.escapes(nurse, (OFF_DAY,) * len(weekend), weekend[-1])
            if escapes:
                free_weekends.append(flag := model.any_of([escapes]))
                model.require_if(flag, nurse, (OFF_DAY,) * len(weekend), weekend[-1])
            settled += escapes is None
        if free_weekends:
            count = settled + len(free_weekends) - LinearExpr.sum(free_weekends)
            model.costs.append(self.weight * model.square(count - self.shares[nurse], len(self.weekends)))


@dataclass(frozen=True, eq=False)
class Changes(Cost):
    """Cells that differ from a published schedule."""

    published: Schedule
    weight: int

    def by_day(self, nurse: int, options: Schedule) -> Costs:
        costs: Costs = self.weight * (options != self.published[nurse])
        return costs

    def add(self, model: Model, nurse: int) -> None:
        kept = (model.flags(nurse, day).get(int(self.published[nurse, day])) for day in model.spans[nurse])
        model.costs.append(-self.weight * LinearExpr.sum([flag for flag in kept if flag is not None]))
