from dataclasses import replace

import pytest

from nrpwf.ward import Casual, CoverRow, Limit, Nurse, check, lone_days, unmet_wishes, weekends_worked
from tests.wards import NO_RULES, cover, day, history, request, roster_of, ward_of


def breaches(codes, past="", requests=(), nurse=None, **rules):
    nurses = [replace(nurse or Nurse("Ann"), history=history(past))]
    ward = ward_of(nurses, len(codes.replace(" ", "")), rules=replace(NO_RULES, **rules), requests=requests)
    return [(found.rule, (found.day - ward.start).days) for found in check(ward, roster_of(ward, codes))]


@pytest.mark.parametrize(
    ("rule", "value", "kept", "broken", "on_day"),
    [
        ("max_consecutive_nights", 3, "NNN.N", "NNNN.", 3),
        ("min_consecutive_nights", 2, "NN..N", ".N.NN", 1),
        ("nights_off_after_nights", 2, "N..N", "N.N.", 2),
        ("max_consecutive_work_days", 3, "DEN.D", "DDEE.", 3),
        ("forward_rotation", True, "DEN.D", "DED..", 2),
        ("min_rest_hours", 12, "DE.D", "DED.", 2),
        ("max_hours_in_any_week", 40, "..DDDDD DDDDD..", ".DDDDN. .......", 5),
        ("min_hours_per_week", 16, "DD.....", "N......", 6),
        ("max_hours_per_week", 16, "DD.....", "DN.....", 6),
        ("weekend_off_every", 2, ".....D. ....E.N", ".....D. ....N..", 13),
        ("max_days_between_breaks", 4, "DD..DD.N", "DN..DD.N", 4),
    ],
)
def test_each_rule_is_broken_just_past_its_limit(rule, value, kept, broken, on_day):
    assert breaches(kept, **{rule: value}) == []
    assert breaches(broken, **{rule: value}) == [(rule, on_day)]
    assert breaches(broken) == []


def test_duties_may_never_overlap():
    assert breaches("ND") == [("overlap", 1)]


def test_rules_carry_over_from_the_history():
    assert breaches("N.", past="NNN", max_consecutive_nights=3) == [("max_consecutive_nights", 0)]
    weekends = ".....D. .....D."
    assert breaches(".....D.", past=weekends, weekend_off_every=3) == [("weekend_off_every", 6)]


def test_what_the_history_broke_is_not_held_against_the_roster():
    assert breaches("..", past="NNNNN", max_consecutive_nights=3) == []
    assert breaches(".....D.", past=".....D." * 4, weekend_off_every=3) == []


def test_a_day_of_leave_lowers_both_hour_limits_by_a_seventh():
    leave, hours = (request("Ann", 5, "Leave", days=2),), {"min_hours_per_week": 33, "max_hours_per_week": 35}
    assert breaches("DDD....", requests=leave, **hours) == []
    assert breaches("DDDD...", requests=leave, **hours) == [("max_hours_per_week", 6)]


def test_hard_requests_and_shifts_allowed_are_rules_and_wishes_are_not():
    asked = [request("Ann", at, *kind) for at, kind in enumerate([["Leave"], ["Must", "E"], ["Must not"]])]
    assert breaches("DDD", requests=tuple(asked)) == [("leave", 0), ("must", 1), ("must_not", 2)]
    assert breaches("DE", nurse=Nurse("Ann", shifts_allowed=frozenset("D"))) == [("shifts_allowed", 1)]
    ward = ward_of([Nurse("Ann")], 7, requests=(request("Ann", 0, "Prefer", "O", days=3),))
    assert check(ward, roster := roster_of(ward, ".D.")) == ()
    assert [wish.first for wish in unmet_wishes(ward, roster)] == [day(1)]


def test_cover_goes_by_date_skill_and_limit_and_casuals_have_no_skill():
    rows = (
        *cover(D=1),
        CoverRow("D", (2,) * 7, first=day(1), last=day(1)),
        CoverRow("D", (None, None, 1, *[None] * 4), skill="Senior"),
        CoverRow("E", (0,) * 7, limit=Limit.MAXIMUM),
    )
    ward = ward_of([Nurse("Ann", skills=frozenset(["Senior"])), Nurse("Bo")], 3, cover=rows, rules=NO_RULES)
    roster = replace(roster_of(ward, "DDE", "..."), casuals=(Casual(day(2), ward.shift("D")),))
    assert [violation.message for violation in check(ward, roster)] == [
        "D on Tuesday 2 February has 1 nurse; the least is 2.",
        "D on Wednesday 3 February has 0 nurses with the skill Senior; the least is 1.",
        "E on Wednesday 3 February has 1 nurse; the most is 0.",
    ]


def test_lone_days_and_weekends_are_counted():
    ward = ward_of(1, 14)
    line = roster_of(ward, "D..D.DD ...EE.N").lines[0]
    assert (lone_days(line, ward.dates), weekends_worked(line)) == (3, 2)
