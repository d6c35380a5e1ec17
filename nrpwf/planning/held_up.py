"""What stands between a roster and a clearly lower peak."""

from collections.abc import Iterator
from typing import NamedTuple

from numpy.random import Generator

from nrpwf.fatigue.table import TABLE_DAYS
from nrpwf.planning.bound import SHORT_VIEW, rules_out
from nrpwf.planning.clock import Clock
from nrpwf.planning.construction import construct
from nrpwf.planning.demands import Demand, Hours, Rule, ShiftsAllowed, rules_in_force, without
from nrpwf.planning.problem import Problem
from nrpwf.planning.scenarios import with_cover
from nrpwf.planning.scoring import CLEARLY, Peaks, Scorer
from nrpwf.planning.teams import teams_of
from nrpwf.ward import RULE_LABELS, Limit, RequestType
from nrpwf.wording import listed

_TABLE = f"on the {TABLE_DAYS}-day table"
_WEEKENDS = Rule("weekend_off_every")


class _Easing(NamedTuple):
    what: str
    how: str
    problem: Problem


def what_holds_up(
    problem: Problem, peaks: Peaks, floor: int, clock: Clock, rng: Generator
) -> tuple[str, ...]:
    """An easing is promised to help only where a roster was found to show it."""
    cap = peaks.table - CLEARLY
    if floor <= cap:
        return (
            f"A clearly lower peak was neither found nor ruled out: the proven floor is {floor / 100:.2f} mV "
            f"{_TABLE}. More time may find one.",
        )
    sure, likely, tried_all = [], [], True
    proofs_tell = rules_out(problem, SHORT_VIEW, clock, cap)
    for easing in _easings(problem):
        if clock.is_up():
            tried_all = False
            break
        if rules_out(easing.problem, SHORT_VIEW, clock, cap):
            continue
        can_build = len(teams_of(easing.problem)) == 1
        answer = construct(easing.problem, cap, clock.share(0.5), rng) if can_build else None
        if answer and answer.schedule is not None:
            level = Scorer(easing.problem).peaks(answer.schedule).table
            sure.append(
                f"{easing.what}: {easing.how}, a roster was found that peaks at {level / 100:.2f} mV {_TABLE}, "
                f"against {peaks.table / 100:.2f}."
            )
        elif not (answer and answer.proven):
            tried_all = False
            likely += [easing.what.lower()] if proofs_tell and not clock.is_up() else []
    if likely:
        sure.append(
            f"Easing {listed(likely, 'or')} may allow a clearly lower peak. Run a what-if to be sure."
        )
    if not sure and tried_all:
        sure.append(
            "No one rule, and no one nurse fewer on a shift, holds the peak up: it comes from the shifts that must "
            "be covered and the nurses who can work them. Try other shift times or commutes in a what-if."
        )
    return tuple(sure) or ("There was no time left to find out what holds the peak up.",)


def _easings(problem: Problem) -> Iterator[_Easing]:
    """The likeliest first."""
    ward = problem.ward

    def eased(what: str, how: str, *demands: Demand) -> Iterator[_Easing]:
        if demands:
            yield _Easing(what, how, without(problem, set(demands)))

    rules = rules_in_force(ward)
    if _WEEKENDS in rules:
        yield from eased("The weekends off", f"with {RULE_LABELS[_WEEKENDS.name]} turned off", _WEEKENDS)
    musts = [request for request in ward.requests if request.type in (RequestType.MUST, RequestType.MUST_NOT)]
    yield from eased("The Must and Must not requests", "without them", *musts)
    limited = [ShiftsAllowed(nurse.name) for nurse in ward.nurses if nurse.shifts_allowed is not None]
    yield from eased("The shifts allowed", "with every nurse free to work any shift", *limited)
    skilled = [need for need in problem.needs if need.skill]
    yield from eased("The cover by skill", "without it", *skilled)
    for shift in sorted(ward.shifts, key=lambda shift: not shift.night):
        if any(need.shift == shift.code and need.limit is Limit.MINIMUM for need in problem.needs):
            fewer = Problem.of(with_cover(ward, shift.code, -1).ward)
            yield _Easing(f"The cover on {shift.code}", "with one nurse fewer", fewer)
    for rule in (rule for rule in rules if rule != _WEEKENDS):
        yield from eased(RULE_LABELS[rule.name], "with it turned off", rule)
    for limit in Limit:
        yield from eased(f"The {limit.lower()} hours", "without them", Hours(limit))
