"""The ward's rules as CP-SAT constraints. Hard requests need none: they are the options that a cell lacks."""

from calendar import MONDAY

from ortools.sat.python.cp_model import IntVar, LinearExpr

from nrpwf.planning.model import Model
from nrpwf.planning.patterns import break_pattern
from nrpwf.planning.scoring import Scorer
from nrpwf.ward import Limit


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
                unmet = model.new_count(max(need.count, len(counts)))
                model.costs.append(unmet)
            if need.limit is Limit.MINIMUM:
                model.cp.add(present + unmet >= wanted)
            else:
                model.cp.add(present - unmet <= wanted)


def _add_total_hours(model: Model, nurse: int) -> None:
    """Eq. 8."""
    least, most = model.problem.paid_minutes[nurse]
    minutes = model.total(nurse, range(model.problem.ward.days), model.problem.option_minutes.tolist())
    model.cp.add(minutes >= least)
    if most is not None:
        model.cp.add(minutes <= most)


def add_cap(model: Model, scorer: Scorer, level: int) -> None:
    """No duty scores above the level on the table."""
    for nurse in model.nurses:
        for pattern in scorer.tables[nurse].patterns_above(level):
            model.forbid(nurse, pattern)


def _add_weekly_hours(model: Model, nurse: int) -> None:
    """Eq. 9. A week that the history has already overfilled takes no more."""
    problem, span = model.problem, model.spans[nurse]
    if (most := problem.ward.rules.max_hours_in_any_week) is None:
        return
    for monday in problem.weekdays(MONDAY, span.start - 6):
        if monday < span.stop:
            in_history = int(problem.option_minutes[problem.past[nurse, monday:]].sum()) if monday < 0 else 0
            week = range(max(monday, 0), min(monday + 7, problem.ward.days))
            minutes = model.total(nurse, week, problem.option_minutes.tolist())
            model.cp.add(minutes <= max(round(most * 60) - in_history, 0))


def _add_breaks(model: Model, nurse: int) -> None:
    """Eqs. 10 to 12."""
    pattern = break_pattern(model.problem.ward.shifts)
    reach = model.reach(nurse, len(pattern))
    ends: dict[int, IntVar] = {}
    breaks = model.problem.breaks[nurse]
    for window in (*breaks.any_day, *breaks.weekends):
        if window[-1] < reach.start or window[0] >= reach.stop:
            continue
        chances = {day: model.escapes(nurse, pattern, day) for day in window}
        if any(escapes is not None and not escapes for escapes in chances.values()):
            continue
        days = [day for day, escapes in chances.items() if escapes is not None]
        for day in days:
            if day not in ends:
                ends[day] = model.new_flag()
                model.require_if(ends[day], nurse, pattern, day)
        model.cp.add_bool_or([ends[day] for day in days])
