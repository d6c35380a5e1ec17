"""Eqs. 11 and 12: when a nurse's two-day breaks and weekends off fall due, given their history."""

from calendar import SUNDAY
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nrpwf.planning.formulation.patterns import break_pattern, matches
from nrpwf.ward import Ward


class Breaks(NamedTuple):
    """A break must end on some day of every window."""

    any_day: list[range]
    weekends: list[range]
    overdue: list[int]
    """Where the history broke a rule, its count begins afresh. These are the first chances to make up."""


def breaks_due(ward: Ward, past: NDArray[np.int64], days_before: int) -> Breaks:
    # A roster of days off ends every break that the history leaves possible. Negative days index the history.
    line = np.append(past, np.zeros(ward.days, dtype=np.int64))
    possible = np.roll(matches(line, break_pattern(ward.shifts)), -len(past)).tolist()
    overdue = []

    def windows(chances: range, may_miss: int | None) -> list[range]:
        if may_miss is None:
            return []
        earlier, ahead = [day for day in chances if day < 0], chances[sum(day < 0 for day in chances) :]
        missed = next((n for n, day in enumerate(reversed(earlier)) if possible[day]), len(earlier))
        if missed > may_miss:
            overdue.extend([day for day in ahead if possible[day]][:1])
            in_this_roster = sum(day >= -days_before for day in earlier)
            missed = in_this_roster if in_this_roster <= may_miss else 0
        ends = range(may_miss - missed, len(ahead))
        return [ahead[max(end - may_miss, 0) : end + 1] for end in ends if possible[ahead[end]]]

    days = range(2 - len(past), ward.days)
    sundays = days[(SUNDAY - ward.start.weekday() - days.start) % 7 :: 7]
    every = ward.rules.weekend_off_every
    return Breaks(
        windows(days, ward.rules.max_days_between_breaks),
        windows(sundays, None if every is None else every - 1),
        overdue,
    )
