"""The paper's post-processing: where the table was clearly wrong, a casual takes the duty."""

import math
from collections.abc import Iterator

from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.planning.formulation.scoring import CLEARLY, Scorer
from nrpwf.ward import Casual, check_line

_DAYS_BACK = 3
"""If the duty at the peak cannot go, as the middle of three nights cannot, one shortly before it may."""


def call_casuals(scorer: Scorer, schedule: Schedule, *, last_resort: bool) -> tuple[Schedule, list[Casual]]:
    """Only as many as lower the true peak: relieving one of two nurses who share it gains nothing.

    As a last resort, they must lower it clearly, and may not take a nurse below their minimum hours.
    """
    problem, ward, peaks = scorer.problem, scorer.problem.ward, scorer.peaks(schedule)
    budget = math.floor(ward.casual_shifts_per_week * ward.days / 7)
    casuals: list[Casual] = []
    best, peak = (schedule, casuals), peaks.true
    to_beat = peak - CLEARLY + 1 if last_resort else peak
    while peak >= peaks.table + CLEARLY:
        reliefs = _reliefs(scorer, schedule, keep_min_hours=last_resort)
        options = (_covered(problem, schedule, casuals, *relief) for relief in reliefs)
        if not (found := next((option for option in options if option and len(option[1]) <= budget), None)):
            break
        schedule, casuals = found
        if (peak := scorer.peaks(schedule).true) < to_beat:
            best, to_beat = found, peak
    return best


def _reliefs(scorer: Scorer, schedule: Schedule, *, keep_min_hours: bool) -> Iterator[tuple[int, int]]:
    """The cells whose duty could go, within its nurse's rules, and would lower the score at the peak."""
    problem, ward = scorer.problem, scorer.problem.ward
    nurse, worst = scorer.worst_cell(schedule)
    levels = scorer.levels(nurse, schedule[nurse]).true
    for day in range(worst, max(worst - _DAYS_BACK, 0) - 1, -1):
        options = schedule[nurse].copy()
        options[day] = 0
        after = scorer.levels(nurse, options).true
        broken = {v.rule for v in check_line(ward, ward.nurses[nurse], problem.line_of(nurse, options))}
        keeps_rules = broken <= (set() if keep_min_hours else {"min_hours_per_week"})
        if keeps_rules and after[worst] < levels[worst] and after.max() <= levels[worst]:
            yield nurse, day


def _covered(
    problem: Problem, schedule: Schedule, casuals: list[Casual], nurse: int, day: int
) -> tuple[Schedule, list[Casual]] | None:
    """A shift with staff to spare needs no casual. None where a skill would be lacking."""
    ward, relieved = problem.ward, schedule.copy()
    relieved[nurse, day] = 0
    casual = Casual(ward.dates[day], ward.shifts[schedule[nurse, day] - 1], ward.nurses[nurse].name)
    for called in (casuals, [*casuals, casual]):
        if not problem.with_casuals(called).unmet_cover(relieved, day):
            return relieved, called
    return None
