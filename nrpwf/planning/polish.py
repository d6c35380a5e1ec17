"""With the table peak settled: true fatigue, then requests, then everyone else's fatigue and a tidy roster."""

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
from nrpwf.planning.scoring import CLEARLY
from nrpwf.planning.watching import Best
from nrpwf.ward import Emphasis

_TABLE_NOISE = 2
"""Levels. True scores scatter by about this much around the table's, whatever the roster."""
_NEAR_THE_TOP = 60
"""Levels. Reaching further down would spare some nurses every night by giving them all to others."""

# Each outweighs anything that one block of the search could gain in the ranks below it.
_TRUE_EXCESS, _OVERDUE_BREAK, _WISH = 1_000_000, 50_000, 100


class _Weights(NamedTuple):
    duty_near_the_top: int
    own_peak: int
    lone_day: int
    uneven_weekends: int = 6
    uneven_spare: int = 3


_WEIGHTS = {
    Emphasis.BALANCED: _Weights(duty_near_the_top=2, own_peak=10, lone_day=10),
    Emphasis.LOWER_FATIGUE: _Weights(duty_near_the_top=6, own_peak=40, lone_day=3),
    Emphasis.TIDIER: _Weights(duty_near_the_top=1, own_peak=2, lone_day=30),
}


def mend_true_peak(best: Best, schedule: Schedule, clock: Clock, rng: Generator) -> None:
    """Move shifts until the true peak is down to the table's. The table's may rise if that is what it takes."""
    scorer, table_peak = best.scorer, best.scorer.peaks(schedule).table
    costs = [TrueExcess(scorer, min(table_peak + _TABLE_NOISE, best.peaks.true), weight=1)]
    best.offer(
        schedule := improve(schedule, Objective(scorer, costs, table_peak), clock.share(0.6), rng, best.offer)
    )
    if best.peaks.true >= table_peak + CLEARLY:
        objective = Objective(scorer, costs, cap=best.peaks.true - 1)
        best.offer(improve(schedule, objective, clock, rng, best.offer))


def meet_requests(best: Best, clock: Clock, rng: Generator) -> None:
    objective = Objective(best.scorer, _requests(best), best.peaks.table)
    best.offer(improve(best.schedule, objective, clock, rng, best.offer))


def tidy(best: Best, clock: Clock, rng: Generator) -> None:
    scorer, schedule, peak = best.scorer, best.schedule, best.peaks.table
    problem, weights = scorer.problem, _WEIGHTS[scorer.problem.ward.emphasis]
    costs = [
        *_requests(best),
        TableSteps(
            scorer, range(peak - _NEAR_THE_TOP, peak, CLEARLY), weights.duty_near_the_top, weights.own_peak
        ),
        LoneDays(problem, weights.lone_day),
        UnevenWeekends(problem, schedule, weights.uneven_weekends),
    ]
    objective = Objective(scorer, costs, peak, UnevenSpare(problem, schedule, weights.uneven_spare))
    best.offer(improve(schedule, objective, clock, rng, best.offer))


def _requests(best: Best) -> list[Cost]:
    problem = best.scorer.problem
    return [
        TrueExcess(best.scorer, best.peaks.true, _TRUE_EXCESS),
        OverdueBreaks(problem, _OVERDUE_BREAK),
        UnmetWishes(problem, _WISH),
    ]
