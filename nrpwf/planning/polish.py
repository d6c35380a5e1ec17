"""With the peak settled: requests first, then everyone else's fatigue and a tidy roster."""

from typing import NamedTuple

from numpy.random import Generator

from nrpwf.planning.clock import Clock
from nrpwf.planning.costs import (
    Cost,
    LoneDays,
    OverdueBreaks,
    TableSteps,
    TrueExcess,
    UnevenWeekends,
    UnmetWishes,
)
from nrpwf.planning.lns import improve
from nrpwf.planning.objective import Objective, UnevenSpare
from nrpwf.planning.problem import Schedule
from nrpwf.planning.scoring import CLEARLY, Peaks, Scorer
from nrpwf.ward import Emphasis

_NEAR_THE_TOP = 60
"""Levels. Reaching further down would spare some nurses every night by giving them all to others."""

# Each outweighs what one block of the search could gain in the ranks below it.
_TRUE_EXCESS, _OVERDUE_BREAK, _WISH = 1_000_000, 50_000, 100


class _Taste(NamedTuple):
    duty_near_the_top: int
    own_peak: int
    lone_day: int
    uneven_weekends: int = 8
    uneven_spare: int = 3
    peak_may_rise: int = 0
    """Levels. The last hundredths can cost much: a night scores a hair lower after a day off than after work."""


_TASTES = {
    Emphasis.BALANCED: _Taste(duty_near_the_top=2, own_peak=10, lone_day=10),
    Emphasis.LOWER_FATIGUE: _Taste(duty_near_the_top=6, own_peak=40, lone_day=3),
    Emphasis.TIDIER: _Taste(duty_near_the_top=1, own_peak=2, lone_day=30, peak_may_rise=CLEARLY // 2),
}


def meet_requests(scorer: Scorer, schedule: Schedule, peaks: Peaks, clock: Clock, rng: Generator) -> Schedule:
    objective = Objective(scorer.problem, _requests(scorer, peaks.true), scorer.cap(peaks.table))
    return improve(schedule, objective, clock, rng)


def tidy(scorer: Scorer, schedule: Schedule, peaks: Peaks, clock: Clock, rng: Generator) -> Schedule:
    problem, taste = scorer.problem, _TASTES[scorer.problem.ward.emphasis]
    true, table = (peak + taste.peak_may_rise for peak in peaks)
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
