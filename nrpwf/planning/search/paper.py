"""The paper's LNS (its section 5), kept as the baseline."""

from itertools import pairwise

import numpy as np
from numpy.random import Generator

from nrpwf.planning.cpsat.constraints import add_cap, add_rules
from nrpwf.planning.cpsat.costs import TableSteps
from nrpwf.planning.cpsat.model import Cells, Model
from nrpwf.planning.cpsat.solver import Search, solve
from nrpwf.planning.formulation.problem import Schedule
from nrpwf.planning.formulation.scoring import Scorer
from nrpwf.planning.watching import Run

_FRUITLESS_ITERATIONS = 20
# The paper leaves the rest to its appendix, so these are ours.
_MOST_NURSES_AT_PEAK, _RANDOM_NURSES = 3, 3
_STALLED_AFTER = 3
_SECONDS_AN_ITERATION = 2


def search(scorer: Scorer, schedule: Schedule, run: Run) -> Schedule:
    run.stage = "Lowering the peak"
    fruitless = 0
    while fruitless < _FRUITLESS_ITERATIONS and not run.clock.is_up() and schedule.any():
        levels = _table_levels(scorer, schedule)
        peak = int(levels.max())
        at_peak = np.flatnonzero((levels == peak).any(axis=1))
        count_occurrences = len(at_peak) > _MOST_NURSES_AT_PEAK or fruitless >= _STALLED_AFTER
        model = Model(scorer.problem, schedule, _neighbourhood(schedule, at_peak, run.rng))
        add_rules(model)
        add_cap(model, scorer.cap(peak))
        if count_occurrences:
            for nurse in model.nurses:
                TableSteps(scorer, [peak - 1], each_duty=1).add(model, nurse)
        else:
            add_peak_cost(model, scorer, int(np.where(model.free, levels.min(), levels).max()), peak)
        model.start_from(schedule)
        answer, _ = solve(model, Search.PAPER, run.clock.share(at_most=_SECONDS_AN_ITERATION), run.rng)
        fruitless += 1
        if answer is not None and _standing(_table_levels(scorer, answer)) < _standing(levels):
            schedule, fruitless = answer, 0
            run.peaks = scorer.peaks(schedule)
    return schedule


def add_peak_cost(model: Model, scorer: Scorer, lowest: int, highest: int) -> None:
    """Eqs. 13 and 14, as a flag for each level in that range which the peak may pass."""
    levels = [level for level in scorer.all_levels() if lowest <= level < highest]
    passes = [model.new_flag() for _ in levels]
    for lower, higher in pairwise(passes):
        model.cp.add_implication(higher, lower)
    model.costs += passes
    for nurse in model.nurses:
        table = scorer.tables[nurse]
        highest_passed = {
            p: flag for n, flag in zip(levels, passes, strict=True) for p in table.patterns_above(n)
        }
        for pattern, flag in highest_passed.items():
            for _, escapes in model.occurrences(nurse, pattern):
                model.cp.add_bool_or([flag, *escapes])


def _neighbourhood(schedule: Schedule, at_peak: Schedule, rng: Generator) -> Cells:
    """Some of the nurses at the peak, a few others, and everyone's days off."""
    free: Cells = schedule == 0
    free[rng.permutation(at_peak)[:_MOST_NURSES_AT_PEAK]] = True
    free[rng.permutation(np.setdiff1d(range(len(schedule)), at_peak))[:_RANDOM_NURSES]] = True
    return free


def _table_levels(scorer: Scorer, schedule: Schedule) -> Schedule:
    return np.array([scorer.levels(nurse, options).table for nurse, options in enumerate(schedule)])


def _standing(levels: Schedule) -> tuple[int, int]:
    """The peak, and how often it occurs."""
    return int(levels.max()), int(np.count_nonzero(levels == levels.max()))
