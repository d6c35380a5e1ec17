import numpy as np

from nrpwf.planning.clock import Clock
from nrpwf.planning.formulation.problem import Problem
from nrpwf.planning.formulation.scoring import Peaks, Scorer
from nrpwf.planning.search.mending import mend_true_peak
from nrpwf.planning.watching import Best
from nrpwf.ward import CoverRow, Nurse, Rules, check
from tests.wards import roster_of, ward_of


def test_an_error_of_the_table_is_mended_by_moving_shifts():
    rules = Rules(min_hours_per_week=None, weekend_off_every=None)
    ward = ward_of(
        [Nurse("Ann", 8), Nurse("Bo", 8)], 14, cover=(CoverRow("N", (0, 0, 0, 0, 1, 1, 0)),), rules=rules
    )
    problem = Problem.of(ward)
    schedule = problem.schedule_of(roster_of(ward, "DDD.NN. ....NN."))
    best = Best(Scorer(problem), schedule)
    assert best.peaks == Peaks(true=515, table=489)
    mend_true_peak(best, schedule, Clock(60), np.random.default_rng(0))
    assert best.peaks.true <= 491
    assert check(ward, problem.roster_of(best.schedule)) == ()
