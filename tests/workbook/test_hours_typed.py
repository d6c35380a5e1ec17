"""Hours may be typed as hours and minutes, on either side of zero."""

from datetime import timedelta

import pytest

from tests.ward_books import opened, xlsx

LENGTH = timedelta(hours=2, minutes=30)


@pytest.mark.parametrize(
    ("typed", "hours"), [("2:30", 2.5), ("-2:30", -2.5), ("-0:45", -0.75), (LENGTH, 2.5), (-LENGTH, -2.5)]
)
def test_hours_carried_in_are_read_as_text_or_as_a_duration(typed, hours):
    nurses = [["Name", "Contract hours per week", "Hours carried in"], ["Ann", "37:30", typed]]
    (ann,) = opened(xlsx(Nurses=nurses)).ward.nurses
    assert (ann.contract_hours_per_week, ann.hours_carried_in) == (37.5, hours)


def test_decimals_that_look_like_minutes_are_read_as_decimals_with_a_warning():
    nurses = [
        ["Name", "Contract hours per week", "Hours carried in"],
        ["Ann", 37.30, 2.3],
        ["Bo", 37.5],
        ["Cy", "37:18"],
    ]
    book = opened(xlsx(Nurses=nurses))
    assert [each.contract_hours_per_week for each in book.ward.nurses] == [37.3, 37.5, 37.3]
    assert [each for each in book.ward.warnings if "minutes" in each] == [
        "Nurses!B2: Contract hours per week is 37.3, which is 37 hours and 18 minutes. "
        "If you meant 30 minutes, type 37:30."
    ]
