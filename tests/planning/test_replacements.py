from dataclasses import replace

import pytest

from nrpwf.errors import InputError
from nrpwf.planning.replacements import rank_cover
from nrpwf.ward import CoverRow, Nurse, RuleRow
from tests.wards import LONG_SHIFTS, NO_RULES, ON_CALL, TIMED_STUDY, cover, day, request, roster_of, ward_of

SENIOR = frozenset(["Senior"])
LINES = {
    Nurse("Ann", 1, skills=SENIOR): ".N.",
    Nurse("After a night", 1): "N..",
    Nurse("Short sleeper", 2, skills=SENIOR): "...",
    Nurse("Spare on days", 1): ".D.",
    Nurse("Needed on evenings", 1): ".E.",
    Nurse("Early next day", 1): "..D",
    Nurse("Away", 1): "...",
}
TUESDAY = (0, 1, 0, 0, 0, 0, 0)
WARD = ward_of(
    LINES, 7, cover=(CoverRow("N", TUESDAY), CoverRow("E", TUESDAY)), requests=(request("Away", 1, "Leave"),)
)
ROSTER = roster_of(WARD, *LINES.values())


def test_colleagues_are_ranked_by_true_peak_and_the_rest_have_reasons():
    options = rank_cover(WARD, ROSTER, " ann", day(1))
    assert [(each.name, round(each.peak_fatigue, 1), each.gives_up) for each in options.candidates] == [
        ("Short sleeper", 3.8, None),
        ("Spare on days", 4.7, "D"),
        ("After a night", 5.8, None),
    ]
    reasons = dict(options.ruled_out)
    assert reasons["Needed on evenings"] == "E would have too few nurses."
    assert "before N on Tue 2 Feb has ended" in reasons["Early next day"]
    assert reasons["Away"] == "On leave."


def test_a_skill_that_the_shift_needs_must_be_replaced():
    ward = replace(WARD, cover=(*WARD.cover, CoverRow("N", TUESDAY, "Senior")))
    assert [each.name for each in rank_cover(ward, ROSTER, "Ann", day(1)).candidates] == ["Short sleeper"]


@pytest.mark.parametrize(
    ("name", "offset", "words"),
    [("Anne", 1, "Did you mean"), ("Ann", 0, "has no duty on Monday"), ("Ann", 9, "outside the roster")],
)
def test_a_duty_that_is_not_there_is_refused(name, offset, words):
    with pytest.raises(InputError, match=words):
        rank_cover(WARD, ROSTER, name, day(offset))


def names(ward):
    return [each.name for each in rank_cover(ward, ROSTER, "Ann", day(1)).candidates]


def test_a_rule_about_two_nurses_binds_whichever_of_them_it_is_typed_for():
    night = Nurse("New", 1)
    ward = replace(WARD, nurses=(*WARD.nurses, night))
    roster = roster_of(ward, *LINES.values(), ".N.")

    def ranked(row):
        options = rank_cover(replace(ward, rule_rows=(row,)), roster, "Ann", day(1))
        return [each.name for each in options.candidates]

    assert ranked(RuleRow("Together", ("New",), partners=("Senior",))) == ["Short sleeper"]
    assert len(ranked(RuleRow("Together", ("New",), partners=("Ann",)))) == 3
    assert ranked(RuleRow("Apart", ("New",), partners=("Short sleeper",))) == [
        "Spare on days",
        "After a night",
    ]


def test_points_come_before_fatigue():
    wish = replace(request("Short sleeper", 1, "Avoid"), weight=2)
    ward = replace(
        WARD, requests=(*WARD.requests, wish), cover=(*WARD.cover, CoverRow("D", TUESDAY, weight=9))
    )
    options = rank_cover(ward, ROSTER, "Ann", day(1))
    assert [(each.name, each.points) for each in options.candidates] == [
        ("After a night", 0),
        ("Short sleeper", 2),
        ("Spare on days", 9),
    ]


def test_cover_of_several_shifts_together_is_kept():
    assert "Spare on days" not in names(replace(WARD, cover=(*WARD.cover, CoverRow("D, E", (2,) * 7))))


def test_a_shortfall_that_shrinks_is_no_objection_but_a_contract_that_is_passed_is():
    assert len(names(replace(WARD, rule_rows=(RuleRow("Shifts worked", least=5),)))) == 3
    owed = (replace(nurse, contract_hours_per_week=8, hours_carried_in=9) for nurse in WARD.nurses)
    assert "Short sleeper" not in names(replace(WARD, nurses=tuple(owed)))


def test_a_colleague_on_a_study_day_is_ruled_out():
    ward = replace(WARD, requests=(request("Away", 1, "Study"),))
    assert dict(rank_cover(ward, ROSTER, "Ann", day(1)).ruled_out)["Away"] == "On study leave."


def test_the_ring_list_puts_overtime_before_a_broken_rule_and_keeps_the_unable_apart():
    days_only = frozenset("D")
    lines = {
        Nurse("Ann", 1): ".N.",
        Nurse("Days only", 1, max_hours_per_week=8, shifts_allowed=days_only): "...D",
        Nurse("Too soon", 2): "..E",
        Nurse("Long sleeper at hours", 3, max_hours_per_week=8): "....D",
        Nurse("At hours", 1, max_hours_per_week=8): "....D",
        Nurse("Pool", 1, pool=True): "",
        Nurse("Starter", 1, starts=day(2)): "",
    }
    ward = ward_of(lines, 7, rules=replace(NO_RULES, min_rest_hours=11))
    options = rank_cover(ward, roster_of(ward, *lines.values()), "Ann", day(1))
    assert options.candidates == ()
    assert [(each.name, bool(each.overtime), bool(each.breaks)) for each in options.ring_list] == [
        ("At hours", True, False),
        ("Long sleeper at hours", True, False),
        ("Pool", False, True),
        ("Too soon", False, True),
    ]
    assert options.ring_list[0].duty_fatigue < options.ring_list[1].duty_fatigue
    assert "7 hours of rest" in options.ring_list[-1].breaks
    reasons = dict(options.ruled_out)
    assert [reasons[name] for name in options.unable] == ["May work only D.", "Has not started yet."]


def test_whoever_is_on_call_is_rung_first_for_a_night_and_stays_on_call_after_a_day():
    study = replace(request("Student", 0, "Study"), study=TIMED_STUDY)
    names = ("Night", "Day", "On call", "Student")
    nurses = [*(Nurse(name, 1) for name in names), Nurse("At hours", 2, max_hours_per_week=0)]
    shifts = (*LONG_SHIFTS, ON_CALL, TIMED_STUDY)
    ward = ward_of(nurses, 1, shifts=shifts, cover=cover(L=1, N=1, C=1), rules=NO_RULES, requests=(study,))
    roster = roster_of(ward, "N", "L", "C", "S")
    night = rank_cover(ward, roster, "Night", day(0))
    assert ([each.name for each in night.ring_list], night.unable) == (
        ["On call", "At hours", "Day"],
        ("Student",),
    )
    (candidate,) = rank_cover(ward, roster, "Day", day(0)).candidates
    assert (candidate.name, candidate.gives_up) == ("On call", None)
    with pytest.raises(InputError, match="needs no cover"):
        rank_cover(ward, roster, "Student", day(0))


def test_the_pool_comes_after_the_wards_own_staff():
    nurses = [Nurse("Ann", 1), Nurse("Pool", 2, pool=True), Nurse("Own", 3)]
    ward = ward_of(nurses, 1, rules=NO_RULES, requests=(request("Pool", 0, "Available"),))
    assert [each.name for each in rank_cover(ward, roster_of(ward, "N"), "Ann", day(0)).candidates] == [
        "Own",
        "Pool",
    ]


def test_someone_who_would_fill_no_gap_is_not_offered_even_if_the_cover_has_a_weight():
    ward = replace(WARD, cover=(CoverRow("N", TUESDAY, "Senior", weight=100),))
    options = rank_cover(ward, ROSTER, "Ann", day(1))
    assert [each.name for each in (*options.candidates, *options.ring_list)] == ["Short sleeper"]
    assert dict(options.ruled_out)["Spare on days"] == "Does not have the skill Senior."
