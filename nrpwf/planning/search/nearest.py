"""The schedule that keeps the rules and is nearest to a published one."""

from collections.abc import Iterator

import numpy as np

from nrpwf.planning.conflicts.counting import check_cover_counts, check_request_pairs
from nrpwf.planning.cpsat.costs import Changes, Cost, TableSteps, TrueExcess, UnmetWishes
from nrpwf.planning.cpsat.model import Cells
from nrpwf.planning.cpsat.objective import Objective
from nrpwf.planning.cpsat.solver import Search, solve
from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.planning.formulation.scoring import CLEARLY, Peaks, Scorer
from nrpwf.planning.search.first_schedule import cover_filled, line_alone
from nrpwf.planning.search.lns import improve
from nrpwf.planning.watching import Run
from nrpwf.ward import check_line

_CHANGE, _RISE = 2, 3
_RISES = (CLEARLY - 1, 24, 39, 69)
"""Levels over the published peak. Keeping a nurse under each is worth a change and a half."""
_TIE_BREAKS = range(-100, 200, 2 * CLEARLY)
_ABOVE_ANY_TIE_BREAK = 10**9
_SECONDS_TO_IMPROVE = 2
_DAYS_EITHER_SIDE = 2
_HOURS_RULES = {"min_hours_per_week", "max_hours_per_week"}


def nearest_schedule(
    problem: Problem, published: Schedule, peaks: Peaks, run: Run, *, allow_unfilled: bool
) -> Schedule:
    """The fewest changes, unless a few more keep the peak from rising. Among equals, the least tiring."""
    at_fault = nurses_at_fault(problem, published)
    if not at_fault and problem.is_covered(published):
        return published
    check_request_pairs(problem.ward)
    if not allow_unfilled:
        check_cover_counts(problem)
    run.stage = "Finding the fewest changes"
    scorer = Scorer(problem)

    def distance(scale: int) -> list[Cost]:
        rises = TableSteps(
            scorer, [peaks.table + rise for rise in _RISES], each_duty=0, own_peak=_RISE * scale
        )
        return [Changes(published, _CHANGE * scale), rises]

    schedule = _solve_outright(Objective(problem, distance(1)), published, at_fault, run)
    if schedule is None:
        schedule = published.copy()
        for nurse in at_fault:
            schedule[nurse] = line_alone(problem, nurse, run)
        schedule = cover_filled(problem, schedule, run, allow_unfilled=allow_unfilled)
        problem = problem.settling_for(schedule)
        schedule = improve(schedule, Objective(problem, distance(1)), run.clock.share(0.7), run.rng)
    run.stage = "Keeping fatigue low"
    costs = [
        *distance(_ABOVE_ANY_TIE_BREAK),
        TrueExcess(scorer, peaks.true, weight=1000),
        TableSteps(scorer, [peaks.table + step for step in _TIE_BREAKS], each_duty=100),
        UnmetWishes(problem, 1),
    ]
    return improve(schedule, Objective(problem, costs), run.clock.share(at_most=_SECONDS_TO_IMPROVE), run.rng)


def nurses_at_fault(problem: Problem, schedule: Schedule) -> list[int]:
    """Those whose own rules are broken. The problem has the hours, since it may be a roster's last part."""

    def is_at_fault(row: int) -> bool:
        (least, most), minutes = problem.paid_minutes[row], problem.minutes_of(schedule[row])
        broken = check_line(problem.ward, problem.ward.nurses[row], problem.line_of(row, schedule[row]))
        wrong_hours = minutes < least or (most is not None and minutes > most)
        return bool(wrong_hours or {violation.rule for violation in broken} - _HOURS_RULES)

    return list(filter(is_at_fault, range(len(schedule))))


def _solve_outright(
    objective: Objective, published: Schedule, at_fault: list[int], run: Run
) -> Schedule | None:
    found: list[Schedule] = []
    for free in _widening(objective.problem, published, at_fault):
        clock = run.clock.share(0.4, at_most=_SECONDS_TO_IMPROVE) if found else run.clock.share(0.4)
        schedule, _ = solve(objective.model(published, free), Search.FEWEST_CHANGES, clock, run.rng)
        found += [] if schedule is None else [schedule]
    return min(found, key=objective.of_lines, default=None)


def _widening(problem: Problem, published: Schedule, at_fault: list[int]) -> Iterator[Cells]:
    """The cells that may change: first those near the trouble, which is quick, and then all."""
    near = np.zeros(problem.shape, dtype=bool)
    near[at_fault] = True
    still_worked = problem.without_barred(published)
    for day in range(problem.ward.days):
        if problem.unmet_cover(still_worked, day) or problem.unmet_cover(published, day):
            near[:, max(day - _DAYS_EITHER_SIDE, 0) : day + _DAYS_EITHER_SIDE + 1] = True
    yield near
    if not near.all() and problem.can_be_settled:
        yield np.ones(problem.shape, dtype=bool)
