"""The CP-SAT model and the checker share no logic. Here each is held to the other."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from nrpwf.planning.clock import Clock
from nrpwf.planning.cpsat.constraints import add_cap, add_rules
from nrpwf.planning.cpsat.model import Model
from nrpwf.planning.cpsat.solver import Search, solve
from nrpwf.planning.formulation.problem import Problem
from nrpwf.planning.formulation.scoring import Scorer
from nrpwf.ward import check
from tests.wards import random_wards

wards = random_wards(nurses=st.integers(1, 3), days=st.integers(3, 24))
seeds = st.integers(0, 2**16)


def accepts(model, schedule, rng):
    for nurse, day in np.argwhere(model.free).tolist():
        model.cp.add(model.flags(nurse, day).get(schedule[nurse, day], 0) == 1)
    answer = solve(model, Search.PAPER, Clock(60), rng)
    assert answer.proven
    return answer.schedule is not None


def busy_schedule(problem, rng):
    """One that the model accepts, with as much work as chance gives it: a random one breaks some rule."""
    model = Model(problem)
    add_rules(model)
    model.start_from(rng.integers(len(problem.codes), size=problem.shape))
    return solve(model, Search.PAPER, Clock(60), rng).schedule


@settings(max_examples=250)
@given(wards, seeds)
def test_the_model_accepts_just_the_rosters_that_the_checker_does(ward, seed):
    problem, rng = Problem.of(ward), np.random.default_rng(seed)
    valid = busy_schedule(problem, rng)
    if valid is not None:
        assert check(ward, problem.roster_of(valid)) == ()
    for _ in range(6):
        # A block of the valid schedule is freed and changed, as LNS does. Without one, everything is free.
        schedule = np.zeros(problem.shape, dtype=np.int64) if valid is None else valid.copy()
        nurse, first = rng.integers(problem.shape)
        changed = schedule[nurse, first : first + rng.integers(1, 4)]
        changed[:] = rng.integers(len(problem.codes), size=len(changed))
        model = Model(problem, valid, None if valid is None or rng.random() < 0.3 else schedule != valid)
        add_rules(model)
        assert accepts(model, schedule, rng) == (check(ward, problem.roster_of(schedule)) == ())


@settings(max_examples=60)
@given(wards, seeds)
def test_a_cap_forbids_just_the_rosters_whose_table_peak_is_above_it(ward, seed):
    problem, rng = Problem.of(ward), np.random.default_rng(seed)
    if (schedule := busy_schedule(problem, rng)) is None or not schedule.any():
        return
    scorer = Scorer(problem)
    peak = scorer.peaks(schedule).table
    for cap in (peak - 1, peak):
        model = Model(problem)
        add_cap(model, scorer.cap(cap))
        assert accepts(model, schedule, rng) == (cap == peak)
