"""Restores the rules in a published roster, with the fewest changed cells and then the least fatigue."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from threading import Event

import numpy as np

from nrpwf.errors import InputError
from nrpwf.fatigue.assessment import Assessment, assess
from nrpwf.planning.constraints import add_rules
from nrpwf.planning.construction import settle
from nrpwf.planning.costs import Changes, TableSteps, TrueExcess, UnmetWishes
from nrpwf.planning.counting import check_cover_counts, check_request_pairs
from nrpwf.planning.first_schedule import cover_filled, line_alone
from nrpwf.planning.lns import improve
from nrpwf.planning.model import Cells, Model
from nrpwf.planning.objective import Objective
from nrpwf.planning.problem import Problem, Schedule
from nrpwf.planning.results import Change, Plan, Progress
from nrpwf.planning.scoring import CLEARLY, Scorer, in_millivolts
from nrpwf.planning.solver import Search, solve
from nrpwf.planning.watching import Run, watch
from nrpwf.ward import Request, RequestType, Roster, Ward, check_line
from nrpwf.wording import long_date

_CHANGE = 10**9
_FATIGUE_STEPS = range(-100, 200, 2 * CLEARLY)
"""Levels, around the published peak."""
_SECONDS_FOR_FATIGUE = 3
_SECONDS_FOR_PROOF = 3


def repair_roster(
    ward: Ward,
    roster: Roster,
    *,
    first_day: date | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    allow_unfilled: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Plan:
    """Nothing before `first_day` changes. Leave that is typed on the roster counts as leave."""
    if first_day is not None and first_day > ward.dates[-1]:
        raise InputError(f"The roster ends on {long_date(ward.dates[-1])}, before the day to repair it from.")
    run = Run.start(ward, time_limit, seed)
    first = 0 if first_day is None else max((first_day - ward.start).days, 0)
    return watch(lambda: _repair(ward, roster, first, run, allow_unfilled), run, on_progress, stop)


def _repair(ward: Ward, roster: Roster, first: int, run: Run, allow_unfilled: bool) -> Plan:
    whole = Problem.of(_with_typed_leave(ward, roster)).with_casuals(roster.casuals)
    schedule = whole.schedule_of(roster)
    published = schedule[:, first:].copy()
    rest = whole.during(range(first, ward.days), schedule)
    if first:
        rest = _with_reachable_hours(rest, published, run)
    schedule[:, first:] = _nearest(rest, published, run, allow_unfilled)
    before, repaired = assess(ward, roster), whole.roster_of(schedule, roster.casuals)
    after = assess(ward, repaired)
    run.peaks = Scorer(whole).peaks(schedule)
    changes = (
        Change(name, day, roster.line(name).code_on(day), repaired.line(name).code_on(day))
        for column, row in np.argwhere((schedule[:, first:] != published).T).tolist()
        for name, day in [(ward.nurses[row].name, ward.dates[first + column])]
    )
    return Plan(
        replace(after, warnings=(*after.warnings, *_warnings(before, after, first))),
        "repair",
        table_peak=in_millivolts(run.peaks.table),
        rules_only_peak=None,
        lower_bound=None,
        seconds=run.clock.elapsed(),
        changes=tuple(changes),
    )


def _with_typed_leave(ward: Ward, roster: Roster) -> Ward:
    typed = (
        Request(line.name, day, day, RequestType.LEAVE, place="Roster")
        for line in roster.lines
        for day in line.leave
    )
    leave = {nurse.name: ward.leave_of(nurse) for nurse in ward.nurses}
    return replace(ward, requests=(*ward.requests, *(r for r in typed if r.first not in leave[r.nurse])))


def _with_reachable_hours(problem: Problem, published: Schedule, run: Run) -> Problem:
    """Late in a roster, hours lost to sickness may be past making up. That must not block the repair."""
    limits = list(problem.paid_minutes)
    for nurse in _at_fault(problem, published):
        kept = published[nurse] * (problem.allowed[nurse] >> published[nurse] & 1)
        least, most = limits[nurse]
        for eased in (least, min(least, int(problem.option_minutes[kept].sum())), 0):
            limits[nurse] = eased, most
            alone = replace(problem, paid_minutes=tuple(limits)).among([nurse])
            if not settle(alone, None, run.clock, run.rng).impossible:
                break
    return replace(problem, paid_minutes=tuple(limits))


def _at_fault(problem: Problem, schedule: Schedule) -> list[int]:
    """The nurses whose own rules are broken. Hours are judged by the problem, which may be a roster's last part."""
    found = []
    for row, nurse in enumerate(problem.ward.nurses):
        (least, most), minutes = problem.paid_minutes[row], problem.option_minutes[schedule[row]].sum()
        broken = {v.rule for v in check_line(problem.ward, nurse, problem.line_of(row, schedule[row]))}
        if (
            broken - {"min_hours_per_week", "max_hours_per_week"}
            or minutes < least
            or (most is not None and minutes > most)
        ):
            found.append(row)
    return found


def _nearest(problem: Problem, published: Schedule, run: Run, allow_unfilled: bool) -> Schedule:
    at_fault = _at_fault(problem, published)
    if not at_fault and problem.is_covered(published):
        return published
    check_request_pairs(problem.ward)
    if not allow_unfilled:
        check_cover_counts(problem)
    run.stage = "Finding the fewest changes"
    schedule = None
    for free in _widening(problem, published, at_fault):
        clock = run.clock.share(0.4) if schedule is None else run.clock.share(0.4, at_most=_SECONDS_FOR_PROOF)
        model = Model(problem, published, free)
        add_rules(model)
        for nurse in model.nurses:
            Changes(published, 1).add(model, nurse)
        found, _ = solve(model, Search.FEWEST_CHANGES, clock, run.rng)
        if found is not None and (
            schedule is None or (found != published).sum() < (schedule != published).sum()
        ):
            schedule = found
    if schedule is None:
        schedule = published.copy()
        schedule[at_fault] = np.reshape(
            [line_alone(problem, n, run) for n in at_fault], (-1, problem.ward.days)
        )
        schedule = cover_filled(problem, schedule, run, allow_unfilled=allow_unfilled)
        problem = problem.settling_for(schedule)
        schedule = improve(
            schedule, Objective(problem, [Changes(published, 1)]), run.clock.share(0.7), run.rng
        )
    run.stage = "Keeping fatigue low"
    scorer = Scorer(problem)
    true, table = scorer.peaks(published)
    costs = [
        Changes(published, _CHANGE),
        TrueExcess(scorer, true, weight=1000),
        TableSteps(scorer, [table + step for step in _FATIGUE_STEPS], each_duty=100),
        UnmetWishes(problem, 1),
    ]
    return improve(
        schedule, Objective(problem, costs), run.clock.share(at_most=_SECONDS_FOR_FATIGUE), run.rng
    )


def _widening(problem: Problem, published: Schedule, at_fault: list[int]) -> Iterator[Cells]:
    """The cells that may change: first those near the trouble, which is quick, and then all."""
    kept = published * (problem.allowed >> published & 1)
    troubled = [
        day
        for day in range(problem.ward.days)
        if problem.unmet_cover(kept, day) or problem.unmet_cover(published, day)
    ]
    near = np.zeros(problem.shape, dtype=bool)
    near[at_fault] = True
    for day in troubled:
        near[:, max(day - 2, 0) : day + 3] = True
    yield near
    if not near.all() and problem.can_be_settled:
        yield np.ones(problem.shape, dtype=bool)


def _warnings(before: Assessment, after: Assessment, first: int) -> Iterator[str]:
    was, now = before.peak_fatigue, after.peak_fatigue
    if was is not None and now is not None and round(100 * now) - round(100 * was) >= CLEARLY:
        yield f"The fewest changes raise the peak from {was:.2f} to {now:.2f} mV. Planning afresh may lower it again."
    if first and any(violation.rule != "min_cover" for violation in after.violations):
        yield f"Some rules cannot be restored without changing days before {long_date(after.ward.dates[first])}."
