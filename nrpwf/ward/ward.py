"""Everything that a planner tells us."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from functools import cached_property

from nrpwf.ward.bands import Bands
from nrpwf.ward.cover import CoverRow, Need, needs_on
from nrpwf.ward.nurses import Nurse
from nrpwf.ward.requests import Request, RequestType
from nrpwf.ward.roster import dates_from
from nrpwf.ward.rules import Rules
from nrpwf.ward.shifts import PAPER_SHIFTS, Shift

_ROUNDING_SLACK = 1e-6


class Emphasis(StrEnum):
    """What the search favours once the peak is fixed and requests are met."""

    BALANCED = "Balanced"
    LOWER_FATIGUE = "Lower fatigue"
    TIDIER = "Tidier roster"


@dataclass(frozen=True)
class Ward:
    start: date
    nurses: tuple[Nurse, ...]
    cover: tuple[CoverRow, ...] = ()
    days: int = 42
    name: str = ""
    shifts: tuple[Shift, ...] = PAPER_SHIFTS
    rules: Rules = field(default_factory=Rules)
    requests: tuple[Request, ...] = ()
    commute_minutes: float = 45
    casual_shifts_per_week: float = 1
    time_limit: float = 30
    """Seconds."""
    bands: Bands = field(default_factory=Bands)
    emphasis: Emphasis = Emphasis.BALANCED
    rule_places: Mapping[str, str] = field(default_factory=dict, compare=False)
    """The cell that set each rule, by its field name in Rules."""
    warnings: tuple[str, ...] = field(default=(), compare=False)
    """What was doubtful in the workbook. Every assessment repeats them."""

    @cached_property
    def dates(self) -> tuple[date, ...]:
        return dates_from(self.start, self.days)

    @cached_property
    def needs(self) -> tuple[Need, ...]:
        return needs_on(self.dates, self.cover)

    def shift(self, code: str) -> Shift:
        return next(shift for shift in self.shifts if shift.code == code)

    def commute_of(self, nurse: Nurse) -> float:
        return self.commute_minutes if nurse.commute_minutes is None else nurse.commute_minutes

    def requests_of(self, nurse: Nurse) -> list[Request]:
        return self._requests_by_name.get(nurse.name, [])

    def dates_of(self, request: Request) -> tuple[date, ...]:
        """The days of a request that fall inside the roster."""
        first, last = (request.first - self.start).days, (request.last - self.start).days
        return self.dates[max(first, 0) : max(last + 1, 0)]

    def leave_of(self, nurse: Nurse) -> frozenset[date]:
        leave = (request for request in self.requests_of(nurse) if request.type is RequestType.LEAVE)
        return frozenset(day for request in leave for day in self.dates_of(request))

    def weekly_hours_of(self, nurse: Nurse) -> tuple[float, float]:
        """The least and most hours a week, on average: the nurse's own figures, or else the ward's."""
        least = (
            self.rules.min_hours_per_week if nurse.min_hours_per_week is None else nurse.min_hours_per_week
        )
        most = self.rules.max_hours_per_week if nurse.max_hours_per_week is None else nurse.max_hours_per_week
        return least or 0, math.inf if most is None else most

    def paid_minutes_of(self, nurse: Nurse, leave_days: int) -> tuple[int, int | None]:
        """The least and most over the whole roster. A day of leave lowers both by a seventh of a week's."""
        least, most = self.weekly_hours_of(nurse)
        weeks = (self.days - leave_days) / 7
        return (
            math.ceil(least * 60 * weeks - _ROUNDING_SLACK),
            None if math.isinf(most) else math.floor(most * 60 * weeks + _ROUNDING_SLACK),
        )

    @cached_property
    def _requests_by_name(self) -> Mapping[str, list[Request]]:
        requests: dict[str, list[Request]] = {}
        for request in self.requests:
            requests.setdefault(request.nurse, []).append(request)
        return requests
