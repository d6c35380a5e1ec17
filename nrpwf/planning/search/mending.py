"""Where the table was wrong, brings the true peak down to the table's by moving shifts."""

from numpy.random import Generator

from nrpwf.planning.clock import Clock
from nrpwf.planning.cpsat.costs import TrueExcess
from nrpwf.planning.cpsat.objective import Objective
from nrpwf.planning.formulation.problem import Schedule
from nrpwf.planning.formulation.scoring import CLEARLY
from nrpwf.planning.formulation.teams import teams_of
from nrpwf.planning.search.bound import SHORT_VIEW, rules_out
from nrpwf.planning.search.construction import construct
from nrpwf.planning.search.lns import improve
from nrpwf.planning.watching import Best

_TABLE_NOISE = 2
"""Levels. A true peak this close to the table's is not worth chasing."""


def mend_true_peak(best: Best, schedule: Schedule, clock: Clock, rng: Generator) -> None:
    """The table peak rises only if that makes the true peak clearly lower."""
    table_peak = best.scorer.peaks(schedule).table
    mend(best, schedule, min(table_peak + _TABLE_NOISE, best.peaks.true), clock.share(0.6), rng)
    goal = best.peaks.true - CLEARLY
    if goal >= table_peak and (rebuilt := _rebuilt(best, goal, clock.share(0.5), rng)) is not None:
        mend(best, rebuilt, goal, clock, rng)


def mend(best: Best, schedule: Schedule, goal: int, clock: Clock, rng: Generator) -> None:
    """LNS against true scores above the goal, with no rise in the schedule's table peak."""
    scorer = best.scorer
    objective = Objective(
        scorer.problem, [TrueExcess(scorer, goal, 1)], scorer.cap(scorer.peaks(schedule).table)
    )
    best.offer(schedule)
    improve(schedule, objective, clock, rng, best.offer)


def _rebuilt(best: Best, goal: int, clock: Clock, rng: Generator) -> Schedule | None:
    """Afresh, with the runs that the table flattered barred to everyone who shares that table."""
    scorer, problem = best.scorer, best.scorer.problem
    caps = dict.fromkeys(scorer.tables, goal)
    for nurse, table in enumerate(scorer.tables):
        levels = scorer.levels(nurse, best.schedule[nurse])
        caps[table] = int((levels.table[levels.true > goal] - 1).min(initial=caps[table]))
    cap = [table.patterns_above(caps[table]) for table in scorer.tables]
    if len(teams_of(problem)) > 1 or rules_out(problem, cap, SHORT_VIEW, clock):
        return None
    return construct(problem, cap, clock, rng).schedule
