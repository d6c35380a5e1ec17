"""Builds a whole schedule from nothing, under the rules and perhaps a cap on the table."""

from calendar import FRIDAY, SATURDAY, SUNDAY
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.random import Generator

from nrpwf.planning.clock import Clock
from nrpwf.planning.cpsat.constraints import add_cap, add_rules
from nrpwf.planning.cpsat.model import Model
from nrpwf.planning.cpsat.solver import NO_ANSWER, Answer, Search, solve
from nrpwf.planning.formulation.patterns import Cap, break_pattern, night_mask
from nrpwf.planning.formulation.problem import Problem, Schedule

_TINY = 150
"""Cells. Up to here, CP-SAT settles the question either way in a moment."""
_WINDOW, _KEPT = 42, 28
"""Days. A long roster is built a window at a time, and the end of each window is only a look ahead."""
_LONGEST_WHOLE = 56
_FIRST_TRY_SECONDS = 2.0


def construct(problem: Problem, cap: Cap | None, clock: Clock, rng: Generator) -> Answer:
    if clock.is_up():
        return NO_ANSWER
    if problem.ward.days > _LONGEST_WHOLE:
        return _construct_by_windows(problem, cap, clock, rng)
    if problem.cells <= _TINY:
        return settle(problem, cap, clock, rng)
    # Local search either succeeds soon or hardly ever, so it is restarted, each time with a little longer.
    for tries in count():
        seconds = _FIRST_TRY_SECONDS * 1.3**tries
        is_plain_turn = tries % 2 == 0 if cap is None else tries % 3 == 2
        if problem.ward.rules.weekend_off_every and not is_plain_turn:
            answer = _construct_weekends_first(problem, cap, clock.share(at_most=seconds), rng)
        else:
            search = Search.EASY if cap is None else Search.TIGHT
            answer = solve(_model(problem, cap), search, clock.share(at_most=seconds), rng)
        if answer.schedule is not None or answer.proven or clock.is_up():
            break
    return answer


def windows_in(problem: Problem) -> int:
    """How many times over `construct` has to do its work."""
    return len(_windows(problem.ward.days))


def settle(problem: Problem, cap: Cap | None, clock: Clock, rng: Generator) -> Answer:
    """A complete search: slow to find a schedule, but able to prove that there is none."""
    return NO_ANSWER if clock.is_up() else solve(_model(problem, cap), Search.PROOF, clock, rng)


def _model(problem: Problem, cap: Cap | None) -> Model:
    model = Model(problem)
    add_rules(model)
    if cap is not None:
        add_cap(model, cap)
    return model


def _construct_weekends_first(problem: Problem, cap: Cap | None, clock: Clock, rng: Generator) -> Answer:
    """The hard part is who has each weekend off and who works its nights. Settled alone, it is easy."""
    outline = solve(_model(_weekends_only(problem), cap), Search.TIGHT, clock, rng)
    if outline.schedule is None or clock.is_up():
        return outline if outline.impossible else NO_ANSWER
    model, shifts = _model(problem, cap), problem.ward.shifts
    weekend_off, night = break_pattern(shifts), (night_mask(shifts),)
    always = model.cp.new_constant(1)
    for nurse, options in enumerate(outline.schedule):
        for pattern, weekday in ((weekend_off, SUNDAY), (night, FRIDAY), (night, SATURDAY)):
            is_outlined = problem.ends_of(pattern, nurse, options)
            for day in filter(is_outlined.item, problem.weekdays(weekday)):
                model.require_if(always, nurse, pattern, day)
    answer = solve(model, Search.TIGHT, clock, rng)
    return NO_ANSWER if answer.schedule is None else answer


def _weekends_only(problem: Problem) -> Problem:
    """It only leaves demands out, so what is impossible here is impossible for the ward."""
    ward = problem.ward
    rules = replace(
        ward.rules, max_consecutive_work_days=None, max_hours_in_any_week=None, max_days_between_breaks=None
    )
    needs = (n for n in problem.needs if n.day.weekday() + ward.shift(n.shift).night > FRIDAY)
    no_minimums = tuple((0, most) for _, most in problem.paid_minutes)
    return Problem(replace(ward, rules=rules), tuple(needs), no_minimums, problem.days_before)


def _windows(days: int) -> list[range]:
    starts = range(0, max(days - _LONGEST_WHOLE, 0) + _KEPT, _KEPT)
    return [range(start, start + _WINDOW if start != starts[-1] else days) for start in starts]


def _construct_by_windows(problem: Problem, cap: Cap | None, clock: Clock, rng: Generator) -> Answer:
    schedule: Schedule = np.zeros(problem.shape, dtype=np.int64)
    for days in _windows(problem.ward.days):
        part, _ = construct(problem.during(days, schedule), cap, clock, rng)
        if part is None:
            return NO_ANSWER
        schedule[:, days] = part
    return Answer(schedule, proven=True)
