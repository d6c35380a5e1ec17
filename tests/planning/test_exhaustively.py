"""On tiny wards, the planner's proofs are held against every roster there is."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nrpwf.errors import ImpossibleError
from nrpwf.planning.clock import Clock
from nrpwf.planning.formulation.problem import Problem
from nrpwf.planning.formulation.scoring import Scorer, in_millivolts
from nrpwf.planning.planner import plan_roster
from nrpwf.planning.search.bound import LONG_VIEW, rules_out
from nrpwf.ward import check_line
from nrpwf.ward.checker import check_cover
from tests.wards import LONG_SHIFTS, PAPER_SHIFTS, random_wards

tiny_wards = random_wards(st.just(2), st.integers(3, 5), [LONG_SHIFTS]) | random_wards(
    st.just(2), st.integers(2, 3), [PAPER_SHIFTS]
)


def network_rules_out(ward, level):
    problem = Problem.of(ward)
    return rules_out(problem, Scorer(problem).cap(level), LONG_VIEW, Clock(60))


def lowest_table_level(ward):
    """None if no roster passes the checker."""
    problem = Problem.of(ward)
    scorer = Scorer(problem)
    every_line = list(map(np.array, product(range(len(problem.codes)), repeat=ward.days)))
    lines = [
        [line for line in every_line if not any(check_line(ward, nurse, problem.line_of(row, line)))]
        for row, nurse in enumerate(ward.nurses)
    ]
    levels = [[scorer.levels(row, line).peaks.table for line in own] for row, own in enumerate(lines)]
    for level, first, second in sorted(
        (max(a, b), first, second) for (first, a), (second, b) in product(*map(enumerate, levels))
    ):
        if not any(check_cover(ward, problem.roster_of(np.array([lines[0][first], lines[1][second]])))):
            return level
    return None


@settings(max_examples=80)
@given(tiny_wards)
def test_impossible_and_the_bound_agree_with_exhaustive_search(ward):
    lowest = lowest_table_level(ward)
    if lowest is None:
        with pytest.raises(ImpossibleError) as caught:
            plan_roster(ward)
        assert caught.value.faults
        return
    plan = plan_roster(ward)
    assert plan.assessment.violations == ()
    assert plan.lower_bound == in_millivolts(lowest)
    assert not network_rules_out(ward, lowest)


@settings(max_examples=25)
@given(random_wards(nurses=st.integers(3, 7), days=st.integers(6, 22)), st.sampled_from(["auto", "paper"]))
def test_every_roster_passes_the_checker_and_respects_the_bound(ward, method):
    try:
        plan = plan_roster(ward, method=method, time_limit=1.5, allow_unfilled=True)
    except ImpossibleError as error:
        assert "cannot" in error.headline
        return
    may_break = {"min_cover", "max_cover", *(["min_hours_per_week"] if method == "paper" else [])}
    broken = {violation.rule for violation in plan.assessment.violations}
    assert broken <= may_break
    if plan.table_peak is not None and not broken and not plan.assessment.roster.casuals:
        assert not network_rules_out(ward, round(plan.table_peak * 100))
        assert (plan.lower_bound or 0) <= plan.table_peak
