"""What one stage of the search minimises."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from ortools.sat.python.cp_model import LinearExpr

from nrpwf.planning.cpsat.constraints import FIRST_GAP, add_cap, add_rules
from nrpwf.planning.cpsat.costs import Cost, Costs
from nrpwf.planning.cpsat.model import Cells, Model
from nrpwf.planning.formulation.patterns import Cap
from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.ward import Limit

_UNMET_COVER = 10**11
"""Dearer than anything else. Only arithmetic sees it: CP-SAT has cover as a rule, or as its only cost."""


class UnevenSpare:
    """Days with more or fewer spare nurses than the average day."""

    def __init__(self, problem: Problem, schedule: Schedule, weight: int) -> None:
        self.weight = weight
        needed = np.zeros((problem.ward.days, len(problem.codes)), dtype=np.int64)
        for day, option, _, need in chain(*problem.staffing):
            if need.limit is Limit.MINIMUM:
                needed[day, option] = max(needed[day, option], need.count)
        spare = round((np.count_nonzero(schedule) - needed.sum()) / problem.ward.days)
        self._days_off: list[int] = (len(schedule) - needed.sum(axis=1) - spare).tolist()

    def on(self, schedule: Schedule, day: int) -> int:
        return self.weight * (int(np.count_nonzero(schedule[:, day] == 0)) - self._days_off[day]) ** 2

    def add(self, model: Model, day: int) -> None:
        flags, fixed = model.heads(day, 0, np.ones(len(model.schedule), dtype=bool))
        deviation = fixed - self._days_off[day]
        most = max(abs(deviation), abs(deviation + len(flags)))
        model.costs.append(self.weight * model.square(LinearExpr.sum(flags) + deviation, most))


@dataclass(frozen=True)
class Objective:
    """With no costs at all, it is the cover that is unmet."""

    problem: Problem
    costs: Sequence[Cost] = ()
    cap: Cap | None = None
    """The schedule must keep to it already."""
    spare: UnevenSpare | None = None

    def of_line(self, nurse: int, options: Schedule) -> Costs:
        return sum((cost.by_day(nurse, options) for cost in self.costs), np.zeros_like(options))

    def of_lines(self, schedule: Schedule) -> int:
        return sum(int(self.of_line(nurse, options).sum()) for nurse, options in enumerate(schedule))

    def of_day(self, schedule: Schedule, day: int) -> int:
        unmet = sum(FIRST_GAP * gap + gap**2 for gap in self.problem.unmet_cover(schedule, day))
        return _UNMET_COVER * unmet + (self.spare.on(schedule, day) if self.spare else 0)

    def of_days(self, schedule: Schedule) -> int:
        return sum(self.of_day(schedule, day) for day in range(schedule.shape[1]))

    def model(self, schedule: Schedule, free: Cells) -> Model:
        model = Model(self.problem, schedule, free)
        add_rules(model, cover_is_a_cost=not self.costs)
        if self.cap is not None:
            add_cap(model, self.cap)
        for cost in self.costs:
            for nurse in model.nurses:
                cost.add(model, nurse)
        if self.spare:
            for day in model.days:
                self.spare.add(model, day)
        model.start_from(schedule)
        return model

    def learn(self, model: Model, answer: Schedule) -> bool:
        changed = [nurse for nurse in model.nurses if (answer[nurse] != model.schedule[nurse]).any()]
        return sum(cost.learn(model, nurse, answer[nurse]) for cost in self.costs for nurse in changed) > 0
