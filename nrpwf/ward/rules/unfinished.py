"""A run that began in the history, and is not yet as long as its rule asks.

The roster must carry it on. But what has been worked never blocks a plan, so the run may end on the first day
on which carrying it on would break another must.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import count

from nrpwf.ward.days import DAY
from nrpwf.ward.facts import WardFacts
from nrpwf.ward.nurses import Nurse
from nrpwf.ward.roster import Line
from nrpwf.ward.rules.record import Record
from nrpwf.ward.rules.rule import Rule
from nrpwf.ward.rules.run import Run
from nrpwf.ward.shifts import OFF, Duty, Shift
from nrpwf.ward.wording import counted, short_date


def eased_for_unfinished_runs(ward: WardFacts, nurse: Nurse, rules: Sequence[Rule]) -> tuple[Rule, ...]:
    """Give a nurse's rules, with the least of a run lifted on the day beyond which it cannot go on."""
    ends = _runs_cut_short(ward, nurse, rules)
    return tuple(
        replace(rule, lifted=rule.lifted | {ends[rule]}) if isinstance(rule, Run) and rule in ends else rule
        for rule in rules
    )


def unfinished_run_warnings(
    ward: WardFacts, nurse: Nurse, rules: Sequence[Rule], line: Line
) -> Iterator[str]:
    """Tell of each such run that a line ends early, since it is not listed as a broken rule."""
    for rule, day in _runs_cut_short(ward, nurse, rules).items():
        if not any(shift.code in rule.shifts for shift in line.shifts_by_day.get(day, ())):
            yield (
                f"{nurse.name} has a run from Past shifts that ends before it has "
                f"{counted(_least_of_work(rule), *rule.noun)}. It could not go on to {short_date(day)}, "
                "because of leave or another rule that must be kept."
            )


def _runs_cut_short(ward: WardFacts, nurse: Nurse, rules: Sequence[Rule]) -> dict[Run, date]:
    """Find each must whose run cannot be carried on, with the first day that is ruled out."""
    musts = [rule for rule in rules if rule.weight is None] if nurse.history else []
    limits = [rule for rule in musts if not (rule.asks_for_work or _least_of_work(rule))]
    runs = (rule for rule in musts if isinstance(rule, Run))
    return {rule: day for rule in runs if (day := _cut_short_on(ward, nurse, rule, limits))}


def _least_of_work(rule: Rule) -> int:
    """How long a rule asks a run of duties to be. It is 0 for any other rule."""
    return (rule.least or 0) if isinstance(rule, Run) and OFF not in rule.shifts else 0


def _cut_short_on(ward: WardFacts, nurse: Nurse, rule: Run, limits: Sequence[Rule]) -> date | None:
    if not (least := _least_of_work(rule)):
        return None
    worked = {duty.day for duty in nurse.history if duty.shift.code in rule.shifts}
    begun = next(days for days in count() if ward.start - (days + 1) * DAY not in worked)
    lacking = ward.dates[: max(least - begun, 0)] if begun else ()
    shifts = [shift for shift in ward.shifts if shift.code in rule.shifts and nurse.may_work(shift)]
    for length, day in enumerate(lacking, start=1):
        if not any(_can_work(ward, nurse, shift, lacking[:length], limits) for shift in shifts):
            return day
    return None


def _can_work(
    ward: WardFacts, nurse: Nurse, shift: Shift, days: Sequence[date], limits: Sequence[Rule]
) -> bool:
    """Tell whether the roster could begin with this shift on each of these days."""
    musts = (each for each in ward.requests_of(nurse) if each.is_hard and not each.is_met_by(shift.code))
    if any(day in days for request in musts for day in ward.dates_of(request)):
        return False
    record = Record(ward, nurse, Line(nurse.name, tuple(Duty(day, shift) for day in days)))
    return not any(miss.day < len(days) for rule in limits for miss in rule.misses(record))
