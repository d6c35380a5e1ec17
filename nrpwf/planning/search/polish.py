"""With the peak settled: requests first, then everyone else's fatigue and a tidy roster."""

from typing import NamedTuple

from numpy.random import Generator

from nrpwf.planning.clock import Clock
from nrpwf.planning.cpsat.costs import (
    Cost,
    LoneDays,
    OverdueBreaks,
    TableSteps,
    TrueExcess,
    UnevenWeekends,
    UnmetWishes,
)
from nrpwf.planning.cpsat.objective import Objective, UnevenSpare
from nrpwf.planning.formulation.problem import Schedule
from nrpwf.planning.formulation.scoring import CLEARLY, Peaks, Scorer
from nrpwf.planning.search.lns import improve
from nrpwf.ward import Emphasis

_NEAR_THE_TOP = 60
"""Levels. Reaching further down would spare some nurses every night by giving them all to others."""
_HAIR = 3
_MANY_LONE_DAYS = 30

# Each outweighs what one block of the search could gain in the ranks below it.
_TRUE_EXCESS, _OVERDUE_BREAK, _WISH = 1_000_000, 50_000, 100


class _Taste(NamedTuple):
    duty_near_the_top: int
    own_peak: int
    lone_day: int
    uneven_weekends: int = 8
    uneven_spare: int = 3


_TASTES = {
    Emphasis.BALANCED: _Taste(duty_near_the_top=2, own_peak=10, lone_day=10),
    Emphasis.LOWER_FATIGUE: _Taste(duty_near_the_top=6, own_peak=40, lone_day=3),
    Emphasis.TIDIER: _Taste(duty_near_the_top=1, own_peak=2, lone_day=30),
}


def meet_requests(scorer: Scorer, schedule: Schedule, peaks: Peaks, clock: Clock, rng: Generator) -> Schedule:
    objective = Objective(scorer.problem, _requests(scorer, peaks.true), scorer.cap(peaks.table))
    return improve(schedule, objective, clock, rng)


def peaks_to_keep(scorer: Scorer, schedule: Schedule, peaks: Peaks) -> Peaks:
    """The last hundredths can be dear. A night scores a hair lower after a day off than after a day shift, so
    the very lowest peak may make a lone day of every night. No ward would post that to gain nothing."""
    emphasis, raised = scorer.problem.ward.emphasis, Peaks(peaks.true + _HAIR, peaks.table + _HAIR)
    kept_apart = sum(
        not table.fits_beside_work(option, peaks.table) and table.fits_beside_work(option, raised.table)
        for table, options in zip(scorer.tables, schedule, strict=True)
        for option in options[options > 0].tolist()
    )
    is_worth_it = emphasis is Emphasis.BALANCED and kept_apart >= max(_MANY_LONE_DAYS, len(schedule))
    return raised if is_worth_it or emphasis is Emphasis.TIDIER else peaks


def tidy(scorer: Scorer, schedule: Schedule, peaks: Peaks, clock: Clock, rng: Generator) -> Schedule:
    problem, taste = scorer.problem, _TASTES[scorer.problem.ward.emphasis]
    true, table = peaks
    costs = [
        *_requests(scorer, true),
        TableSteps(
            scorer, range(table - _NEAR_THE_TOP, table, CLEARLY), taste.duty_near_the_top, taste.own_peak
        ),
        LoneDays(problem, taste.lone_day),
        UnevenWeekends(problem, schedule, taste.uneven_weekends),
    ]
    objective = Objective(
        problem, costs, scorer.cap(table), UnevenSpare(problem, schedule, taste.uneven_spare)
    )
    return improve(schedule, objective, clock, rng)


def _requests(scorer: Scorer, true_peak: int) -> list[Cost]:
    return [
        TrueExcess(scorer, true_peak, _TRUE_EXCESS),
        OverdueBreaks(scorer.problem, _OVERDUE_BREAK),
        UnmetWishes(scorer.problem, _WISH),
    ]
