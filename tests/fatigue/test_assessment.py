import pytest

from nrpwf.fatigue.assessment import assess
from nrpwf.ward import Band, Nurse
from tests.wards import history, roster_of, ward_of


def scores(ward, *lines):
    return [[duty.fatigue for duty in line.duties] for line in assess(ward, roster_of(ward, *lines)).lines]


def test_history_raises_the_scores_that_follow_and_has_none_of_its_own():
    ward = ward_of([Nurse("Rested"), Nurse("Tired", history=history("NNN"))], days=3)
    rested, tired = scores(ward, ".EE", ".EE")
    assert len(tired) == 2
    assert tired[0] > rested[0] + 0.2


def test_a_nurses_own_commute_and_profile_count():
    ward = ward_of([Nurse("Usual"), Nurse("Far", commute_minutes=90), Nurse("Long sleeper", 3)], days=1)
    usual, far, long_sleeper = scores(ward, "E", "E", "E")
    assert [*usual, *far, *long_sleeper] == pytest.approx([3.11, 3.63, 4.32], abs=0.01)


def test_the_figures_leave_out_nurses_with_no_duty():
    ward = ward_of(3, days=2)
    assessment = assess(ward, roster_of(ward, "NN", "D.", ".."))
    assert assessment.peak_fatigue == pytest.approx(5.82, abs=0.01)
    assert assessment.mean_peak == pytest.approx((5.82 + 1.19) / 2, abs=0.01)
    assert assessment.duties_by_band() == {Band.LOW: 1, Band.MODERATE: 0, Band.HIGH: 1, Band.VERY_HIGH: 1}
    assert assess(ward, roster_of(ward, "..")).peak_fatigue is None
