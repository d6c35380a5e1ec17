"""Conflicts that simple counting finds, and that it can put more plainly than a search could."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import permutations

import numpy as np

from nrpwf.errors import Fault, ImpossibleError
from nrpwf.planning.demands import PLAN_ANYWAY, cover_faults, hours_fault, rule_fault
from nrpwf.planning.patterns import mask_of
from nrpwf.planning.problem import Problem, Staffing
from nrpwf.ward import OFF, Duty, Limit, Line, Request, RequestType, Ward, check_line
from nrpwf.wording import counted, listed, long_date

_SUCCESSION_RULES = ("forward_rotation", "min_rest_hours")
_MOST_DAYS_NAMED = 5


def check_request_pairs(ward: Ward) -> None:
    """Two shifts that a nurse must work on days running, and that cannot follow one another."""
    for nurse in ward.nurses:
        musts = [
            r for r in ward.requests_of(nurse) if r.type is RequestType.MUST and r.shift not in (None, OFF)
        ]
        for first, second in permutations(musts, 2):
            if not (duties := _back_to_back(ward, first, second)):
                continue
            found = check_line(ward, replace(nurse, history=()), Line(nurse.name, duties))
            broken = {violation.rule for violation in found}
            faults = [rule_fault(ward, rule) for rule in _SUCCESSION_RULES if rule in broken][:1]
            if "overlap" in broken:
                advice = "Change one of the requests: whatever the rules, those two duties would overlap."
            elif len(broken.intersection(_SUCCESSION_RULES)) > 1:
                advice = "Change one of the requests. They also leave too little rest between the two duties."
            else:
                advice = "Change one of the requests, or the rule."
            if faults or "overlap" in broken:
                requests = [Fault(request.place, f"{request}.") for request in (first, second)]
                headline = f"{nurse.name} cannot work {second.shift} on the day after {first.shift}."
                raise ImpossibleError(headline, requests + faults, advice)


def _back_to_back(ward: Ward, first: Request, second: Request) -> tuple[Duty, ...]:
    for day in ward.dates_of(first):
        if (tomorrow := day + timedelta(days=1)) in ward.dates_of(second):
            return Duty(day, ward.shift(str(first.shift))), Duty(tomorrow, ward.shift(str(second.shift)))
    return ()


def check_cover_counts(problem: Problem) -> None:
    _check_limits_agree(problem)
    _check_heads(problem)
    _check_hours(problem)


def _check_limits_agree(problem: Problem) -> None:
    for staffing in problem.staffing:
        for (*_, least), (*_, most) in permutations(staffing, 2):
            is_pair = (least.limit, most.limit, least.shift) == (Limit.MINIMUM, Limit.MAXIMUM, most.shift)
            if is_pair and most.skill in (None, least.skill) and least.count > most.count:
                headline = (
                    f"The cover for {least.shift} on {long_date(least.day)} has a minimum above its maximum."
                )
                raise ImpossibleError(headline, cover_faults([least, most]), "Change one of the two.")


def _check_heads(problem: Problem) -> None:
    short_days = [
        (day, found) for day in range(problem.ward.days) if (found := next(_shortfalls(problem, day), None))
    ]
    if not short_days:
        return
    ward, (day, (needs, able)) = problem.ward, short_days[0]
    wanted, need, date = sum(staffing.need.count for staffing in needs), needs[0].need, ward.dates[day]
    who = counted(wanted, "nurse") + (f" with the skill {need.skill}" if need.skill else "")
    where = f" on {need.shift}" if len(needs) == 1 else ""
    faults = cover_faults([staffing.need for staffing in needs])
    for nurse in (ward.nurses[row] for row in np.flatnonzero(needs[0].counts & ~able)):
        barring = [r for r in ward.requests_of(nurse) if r.is_hard and date in ward.dates_of(r)]
        faults += [Fault(request.place, f"{request}.") for request in barring]
        if not barring:
            faults.append(
                Fault(
                    nurse.place, f"{nurse.name} may work only {listed(sorted(nurse.shifts_allowed or ()))}."
                )
            )
    available = int(able.sum())
    advice = f"Lower that day's cover by {wanted - available}, or make as many more nurses available"
    advice += f"; or {PLAN_ANYWAY}."
    if others := [long_date(ward.dates[other]) for other, _ in short_days[1:]]:
        more = [counted(len(others) - _MOST_DAYS_NAMED, "more day")] if len(others) > _MOST_DAYS_NAMED else []
        advice += f" Also short: {listed(others[:_MOST_DAYS_NAMED] + more)}."
    headline = (
        f"{long_date(date)} needs {who}{where} and {available} {'is' if available == 1 else 'are'} available."
    )
    raise ImpossibleError(headline, faults, advice)


def _shortfalls(problem: Problem, day: int) -> Iterator[tuple[list[Staffing], np.typing.NDArray[np.bool_]]]:
    """Needs, a skill's together or one alone, that outnumber the nurses able to meet them."""
    minimums = [s for s in problem.staffing[day] if s.need.limit is Limit.MINIMUM and s.need.count]
    skills = dict.fromkeys(staffing.need.skill for staffing in minimums)
    for needs in [[s for s in minimums if s.need.skill == skill] for skill in skills] + [
        [s] for s in minimums
    ]:
        able = needs[0].counts & (problem.allowed[:, day] & mask_of(s.option for s in needs) != 0)
        if able.sum() < sum(staffing.need.count for staffing in needs):
            yield needs, able


def _check_hours(problem: Problem) -> None:
    ward = problem.ward
    for skill in dict.fromkeys(need.skill for need in problem.needs):
        needs = [n for n in problem.needs if n.limit is Limit.MINIMUM and n.skill == skill and n.count]
        team = problem.among([row for row, nurse in enumerate(ward.nurses) if skill in (None, *nurse.skills)])
        limits = [math.inf if most is None else most for _, most in team.paid_minutes]
        needed = sum(need.count * ward.shift(need.shift).paid_minutes for need in needs)
        if needed > sum(limits) and max(limits, default=0) > 0:
            who = counted(len(limits), "nurse") + (f" with the skill {skill}" if skill else "")
            short = needed - sum(limits)
            nurses, hours = math.ceil(short / max(limits)), math.ceil(short / 60 / ward.days * 7)
            raise ImpossibleError(
                f"The cover needs {counted(needed / 60, 'hour')} of work, and the {who} may work "
                f"{counted(sum(limits) / 60, 'hour')} at most.",
                [*cover_faults(needs), hours_fault(team, Limit.MAXIMUM)],
                f"Add at least {counted(nurses, 'nurse')}, raise the hours, or lower the cover by "
                f"{counted(hours, 'hour')} a week; or {PLAN_ANYWAY}.",
            )
