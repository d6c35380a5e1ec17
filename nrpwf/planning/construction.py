"""Builds a whole schedule from nothing, under the rules and perhaps a cap on the table."""

from calendar import FRIDAY, SUNDAY
from dataclasses import replace
from itertools import count

import numpy as np
from numpy.random import Generator

from nrpwf.planning.clock import Clock
from nrpwf.planning.constraints import add_cap, add_rules
from nrpwf.planning.model import Model
from nrpwf.planning.patterns import Cap, break_pattern, matches
from nrpwf.planning.problem import Problem, Schedule
from nrpwf.planning.solver import NO_ANSWER, Answer, Search, solve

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
        weekends_first = problem.ward.rules.weekend_off_every and tries % 3 != (0 if cap is None else 2)
        if weekends_first:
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
    """Who is off on which weekend is the hard part. Settled alone it is easy, and so is the rest."""
    outline = solve(_model(_weekends_only(problem), cap), Search.TIGHT, clock, rng)
    if outline.schedule is None or clock.is_up():
        return outline if outline.impossible else NO_ANSWER
    model, weekend_off = _model(problem, cap), break_pattern(problem.ward.shifts)
    always = model.cp.new_constant(1)
    for nurse, options in enumerate(outline.schedule):
        is_off = matches(np.append(problem.past[nurse], options), weekend_off)[-len(options) :]
        for sunday in problem.weekdays(SUNDAY):
            if is_off[sunday]:
                model.require_if(always, nurse, weekend_off, sunday)
    answer = solve(model, Search.TIGHT, clock, rng)
    return NO_ANSWER if answer.schedule is None else answer


def _weekends_only(problem: Problem) -> Problem:
    """It only leaves demands out, so what is impossible here is impossible for the ward."""
    ward = problem.ward
    rules = replace(
        ward.rules, max_consecutive_work_days=None, max_hours_in_any_week=None, max_days_between_breaks=None
    )
    needs = (n for n in problem.needs if n.day.weekday() + ward.shift(n.shift).night > FRIDAY)
    no_limits = ((0, None),) * len(ward.nurses)
    return Problem(replace(ward, rules=rules), tuple(needs), no_limits, problem.days_before)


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
