"""A block of nights that the last roster began is carried on, unless another must forbids it."""

from dataclasses import replace

import pytest

from nrpwf.fatigue.assessment import assess
from nrpwf.ward import Nurse, RuleRow, check
from tests.wards import NO_RULES, history, request, roster_of, ward_of

BLOCKS = replace(NO_RULES, min_consecutive_nights=3, max_consecutive_work_days=4)


@pytest.mark.parametrize(
    ("past", "changes", "nights_due"),
    [
        ("...N", {}, 2),
        (".DDN", {}, 1),
        ("DDDN", {}, 0),
        ("...N", {"requests": (request("Ann", 1, "Must not"),)}, 1),
        ("...N", {"requests": (request("Ann", 0, "Avoid"),)}, 2),
        ("...N", {"rule_rows": (RuleRow("Never", shifts=("N",), weekdays=frozenset([0])),)}, 0),
        ("...N", {"rule_rows": (RuleRow("In a row", least=4), RuleRow("Shifts worked", least=5))}, 2),
    ],
)
def test_it_goes_on_for_as_long_as_it_can(past, changes, nights_due):
    ward = ward_of([Nurse("Ann", history=history(past))], 7, rules=BLOCKS, **changes)

    def is_too_short(nights):
        return any(
            each.rule == "min_consecutive_nights" for each in check(ward, roster_of(ward, "N" * nights))
        )

    assert [is_too_short(nights) for nights in range(nights_due + 1)] == [True] * nights_due + [False]


@pytest.mark.parametrize(("past", "line", "count"), [("DDDN", ".", 1), ("DDDN", "N", 0), ("...N", "NN", 0)])
def test_a_run_that_had_to_end_early_gets_a_warning(past, line, count):
    ward = ward_of([Nurse("Ann", 1, history=history(past))], 7, rules=BLOCKS)
    warning = (
        "Ann has a run from Past shifts that ends before it has 3 nights. It could not go on to Mon 1 Feb, "
        "because of leave or another rule that must be kept."
    )
    assert assess(ward, roster_of(ward, line)).warnings == (warning,) * count
