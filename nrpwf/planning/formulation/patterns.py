"""Runs of days that a nurse must not work. Most rest rules, and every cap on the table, are sets of these.

A day's *option* is 0 for off, else one more than its shift's position. A set of options is a bit mask.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from nrpwf.ward import Rules, Shift
from nrpwf.ward.shifts import MINUTES_A_DAY

Pattern = tuple[int, ...]
"""The options that match on each of some consecutive days."""

Cap = Sequence[tuple[Pattern, ...]]
"""For each nurse, the patterns that score too high."""

OFF_DAY = 1
ANY_DAY = -1
WORK_DAY = ~OFF_DAY


def mask_of(options: Iterable[int]) -> int:
    return sum(1 << int(option) for option in set(options))


def night_mask(shifts: Sequence[Shift]) -> int:
    return mask_of(option for option, shift in enumerate(shifts, start=1) if shift.night)


def break_pattern(shifts: Sequence[Shift]) -> Pattern:
    """Eq. 10: the three days that end a break."""
    night = night_mask(shifts)
    return (~night, OFF_DAY, OFF_DAY | night)


def matches(line: NDArray[np.int64], pattern: Pattern) -> NDArray[np.bool_]:
    """For each day of a line, whether the pattern ends on it."""
    found = np.zeros(len(line), dtype=bool)
    found[len(pattern) - 1 :] = True
    for days_back, mask in enumerate(reversed(pattern)):
        found[days_back:] &= (mask >> line[: len(line) - days_back]) & 1 == 1
    return found


def forbidden_patterns(shifts: Sequence[Shift], rules: Rules) -> list[Pattern]:
    """Eqs. 3 to 7, the rest between duties, and the shortest run of nights."""
    night = night_mask(shifts)
    patterns = list(_too_soon(shifts, rules))
    if rules.max_consecutive_nights is not None:
        patterns.append((night,) * (rules.max_consecutive_nights + 1))
    if rules.max_consecutive_work_days is not None:
        patterns.append((WORK_DAY,) * (rules.max_consecutive_work_days + 1))
    patterns += [(night, *[~night] * gap, night) for gap in range(1, rules.nights_off_after_nights or 0)]
    patterns += [(~night, *[night] * run, ~night) for run in range(1, rules.min_consecutive_nights or 0)]
    return [pattern for pattern in patterns if all(pattern)]


def _too_soon(shifts: Sequence[Shift], rules: Rules) -> Iterator[Pattern]:
    """What may not come after each shift. Duties never overlap, whatever the rules."""
    rest_minutes = (rules.min_rest_hours or 0) * 60
    for option, shift in enumerate(shifts, start=1):
        for days_later in count(1):
            barred = mask_of(
                later_option
                for later_option, later in enumerate(shifts, start=1)
                if days_later * MINUTES_A_DAY + later.start_minute - shift.end_minute < rest_minutes
                or (rules.forward_rotation and days_later == 1 and later.start < shift.start)
            )
            if not barred:
                break
            yield (1 << option, *[ANY_DAY] * (days_later - 1), barred)
