"""A schedule by the rules alone, or the reason that there is none."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from nrpwf.errors import ImpossibleError, OutOfTimeError
from nrpwf.planning.clock import CORES, Clock
from nrpwf.planning.conflicts.counting import check_cover_counts, check_request_pairs
from nrpwf.planning.conflicts.demands import PLAN_ANYWAY
from nrpwf.planning.conflicts.narrowing import explain
from nrpwf.planning.cpsat.objective import Objective
from nrpwf.planning.cpsat.solver import NO_ANSWER, Answer, Search, solve
from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.planning.formulation.teams import Team, teams_of
from nrpwf.planning.search import bound
from nrpwf.planning.search.construction import construct, settle, windows_in
from nrpwf.planning.search.lns import improve
from nrpwf.planning.watching import Run

_SECONDS_FOR_AN_EASY_WARD = 4


def first_schedule(problem: Problem, run: Run, *, allow_unfilled: bool) -> Schedule:
    """Every nurse's own rules are kept. So is the cover, unless shifts may go unfilled."""
    check_request_pairs(problem.ward)
    try:
        check_cover_counts(problem)
        teams = teams_of(problem)
    except ImpossibleError:
        if not allow_unfilled:
            raise
        teams = teams_of(replace(problem, needs=()))
    run.stage = "Finding a first roster"
    schedule: Schedule = np.zeros(problem.shape, dtype=np.int64)

    def attempt(team: Team, rng: Generator) -> Answer:
        seconds = _SECONDS_FOR_AN_EASY_WARD * windows_in(problem)
        return construct(team.problem, None, run.clock.share(0.6, at_most=seconds), rng)

    with ThreadPoolExecutor(CORES) as pool:
        answers = list(pool.map(attempt, teams, run.rng.spawn(len(teams))))
    for team, answer in zip(teams, answers, strict=True):
        found = answer.schedule
        schedule[team.nurses] = [line_alone(problem, n, run) for n in team.nurses] if found is None else found
    return cover_filled(problem, schedule, run, allow_unfilled=allow_unfilled)


def line_alone(problem: Problem, nurse: int, run: Run) -> Schedule:
    """A line that keeps one nurse's own rules, with no thought for cover."""
    alone = problem.among([nurse])
    answer = settle(alone, None, run.clock, run.rng)
    if answer.impossible:
        raise explain(alone, lambda eased, clock: settle(eased, None, clock, run.rng).impossible, run)
    if answer.schedule is None:
        raise _out_of_time()
    line: Schedule = answer.schedule[0]
    return line


def cover_filled(problem: Problem, schedule: Schedule, run: Run, *, allow_unfilled: bool) -> Schedule:
    """Move shifts about in lines that keep their own rules, until the cover is met or cannot be."""
    if problem.is_covered(schedule):
        return schedule
    run.stage = "Filling the cover"
    if allow_unfilled:
        return _best_filled(problem, schedule, run.clock.share(0.35), run.rng)
    if _flow_falls_short(problem, run.clock.share(0.3)):
        raise explain(problem, _flow_falls_short, run)
    while not run.clock.is_up():
        schedule = improve(schedule, Objective(problem), run.clock.share(0.3), run.rng)
        if problem.is_covered(schedule):
            return schedule
        answer = settle(problem, None, run.clock.share(0.6), run.rng) if problem.can_be_settled else NO_ANSWER
        if answer.schedule is not None:
            return answer.schedule
        if answer.impossible:
            raise explain(problem, lambda eased, clock: _has_no_schedule(eased, clock, run.rng), run)
    raise _out_of_time()


def _best_filled(problem: Problem, schedule: Schedule, clock: Clock, rng: Generator) -> Schedule:
    """Local search on the whole ward evens out a large shortage sooner than LNS does."""
    objective = Objective(problem)
    if problem.can_be_settled and objective.of_days(schedule) > objective.of_days(schedule * 0) / 10:
        model = objective.model(schedule, np.ones(problem.shape, dtype=bool))
        evened, _ = solve(model, Search.EASY, clock.share(0.3, at_most=problem.cells / 500), rng)
        schedule = min([schedule] if evened is None else [schedule, evened], key=objective.of_days)
    return improve(schedule, objective, clock, rng)


def _flow_falls_short(problem: Problem, clock: Clock) -> bool:
    return bound.rules_out(problem, None, bound.LONG_VIEW, clock)


def _has_no_schedule(problem: Problem, clock: Clock, rng: Generator) -> bool:
    quick = construct(problem, None, clock.share(0.3), rng)
    return (quick if quick.proven else settle(problem, None, clock, rng)).impossible


def _out_of_time() -> OutOfTimeError:
    return OutOfTimeError(
        "The search ended before it found a roster. There may still be one.",
        advice=f"Allow more time, ease the cover or a rule, or {PLAN_ANYWAY}.",
    )
