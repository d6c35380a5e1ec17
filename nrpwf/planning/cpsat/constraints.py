"""The ward's rules as CP-SAT constraints. Hard requests need none: they are the options that a cell lacks."""

from calendar import MONDAY
from functools import cache

from ortools.sat.python.cp_model import IntVar, LinearExpr

from nrpwf.planning.cpsat.model import Model
from nrpwf.planning.formulation.patterns import Cap, break_pattern
from nrpwf.ward import Limit

FIRST_GAP = 10
"""A gap in the cover costs this much a nurse, plus its square, which spreads a shortage out."""


def add_rules(model: Model, *, cover_is_a_cost: bool = False) -> None:
    _add_cover(model, cover_is_a_cost)
    for nurse in model.nurses:
        for pattern in model.problem.patterns:
            model.forbid(nurse, pattern)
        _add_total_hours(model, nurse)
        _add_weekly_hours(model, nurse)
        _add_breaks(model, nurse)


def _add_cover(model: Model, is_a_cost: bool) -> None:
    """Eq. 1, with skills and maximums."""
    for day in model.days:
        for _, option, counts, need in model.problem.staffing[day]:
            flags, fixed = model.heads(day, option, counts)
            present, wanted = LinearExpr.sum(flags), need.count - fixed
            unmet: IntVar | int = 0
            if is_a_cost:
                unmet = model.new_count(most := max(need.count, len(counts)))
                model.costs.append(FIRST_GAP * unmet + model.square(unmet, most))
            if need.limit is Limit.MINIMUM:
                model.cp.add(present + unmet >= wanted)
            else:
                model.cp.add(present - unmet <= wanted)


def _add_total_hours(model: Model, nurse: int) -> None:
    """Eq. 8."""
    least, most = model.problem.paid_minutes[nurse]
    minutes = model.paid_minutes(nurse, range(model.problem.ward.days))
    model.cp.add(minutes >= least)
    if most is not None:
        model.cp.add(minutes <= most)


def add_cap(model: Model, cap: Cap) -> None:
    for nurse in model.nurses:
        for pattern in cap[nurse]:
            model.forbid(nurse, pattern)


def _add_weekly_hours(model: Model, nurse: int) -> None:
    """Eq. 9. A week that the history has already overfilled takes no more."""
    problem, span = model.problem, model.spans[nurse]
    if (most := problem.ward.rules.max_hours_in_any_week) is None:
        return
    for monday in problem.weekdays(MONDAY, span.start - 6):
        if monday < span.stop:
            in_history = problem.minutes_of(problem.past[nurse, monday:]) if monday < 0 else 0
            week = range(max(monday, 0), min(monday + 7, problem.ward.days))
            minutes = model.paid_minutes(nurse, week)
            model.cp.add(minutes <= max(round(most * 60) - in_history, 0))


def _add_breaks(model: Model, nurse: int) -> None:
    """Eqs. 10 to 12."""
    pattern = break_pattern(model.problem.ward.shifts)
    reach, breaks = model.reach(nurse, len(pattern)), model.problem.breaks[nurse]

    @cache
    def ends_break(day: int) -> IntVar | bool:
        if not (escapes := model.escapes(nurse, pattern, day)):
            return escapes is not None
        model.require_if(flag := model.new_flag(), nurse, pattern, day)
        return flag

    for window in (*breaks.any_day, *breaks.weekends):
        if window[-1] >= reach.start and window[0] < reach.stop:
            chances = [ends_break(day) for day in window]
            if not any(chance is True for chance in chances):
                model.cp.add_bool_or([chance for chance in chances if chance is not False])
