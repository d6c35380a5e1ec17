"""A ward in the numbers that the searches work with."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nrpwf.errors import InputError
from nrpwf.planning.formulation.breaks import Breaks, breaks_due
from nrpwf.planning.formulation.patterns import Pattern, forbidden_patterns, mask_of, matches
from nrpwf.ward import OFF, Casual, Duty, Line, Need, Nurse, Request, Roster, Ward

Schedule = NDArray[np.int64]
"""The option (see `patterns`) of each nurse on each day."""
Minutes = tuple[int, int | None]


class Staffing(NamedTuple):
    """A need, by position."""

    day: int
    option: int
    counts: NDArray[np.bool_]
    """Which nurses count towards it."""
    need: Need

    def present(self, schedule: Schedule) -> int:
        return int(np.count_nonzero(schedule[self.counts, self.day] == self.option))


@dataclass(frozen=True, eq=False)
class Problem:
    ward: Ward
    needs: tuple[Need, ...]
    paid_minutes: tuple[Minutes, ...]
    """The least and most for each nurse. A part of a roster has its own share of the ward's."""
    days_before: int = 0
    """For a part of a roster, how many of the history's days belong to the same roster."""

    @classmethod
    def of(cls, ward: Ward) -> "Problem":
        minutes = tuple(ward.paid_minutes_of(nurse, len(ward.leave_of(nurse))) for nurse in ward.nurses)
        return cls(ward, ward.needs, minutes)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.ward.nurses), self.ward.days

    @property
    def cells(self) -> int:
        return len(self.ward.nurses) * self.ward.days

    @property
    def can_be_settled(self) -> bool:
        """Past this size, a complete search takes much memory and proves nothing in time."""
        return self.cells <= 4000

    @cached_property
    def codes(self) -> tuple[str, ...]:
        return (OFF, *(shift.code for shift in self.ward.shifts))

    @cached_property
    def option_minutes(self) -> NDArray[np.int64]:
        return np.array([0, *(shift.paid_minutes for shift in self.ward.shifts)])

    @cached_property
    def patterns(self) -> list[Pattern]:
        return forbidden_patterns(self.ward.shifts, self.ward.rules)

    @cached_property
    def past(self) -> Schedule:
        """The history, after enough days off for every rule to look back on."""
        rules = self.ward.rules
        reach = max(7 * (rules.weekend_off_every or 1), rules.max_days_between_breaks or 0)
        reach = max(reach, *map(len, self.patterns), 0) + 4
        past = np.zeros((len(self.ward.nurses), reach), dtype=np.int64)
        for row, nurse in enumerate(self.ward.nurses):
            for duty in nurse.history:
                if duty.shift not in self.ward.shifts:
                    raise InputError(
                        f"{nurse.name}'s history has {duty.shift.code}, not a shift of this ward."
                    )
                if -reach <= (day := self.day_of(duty.day)) < 0:
                    past[row, day] = self.codes.index(duty.shift.code)
        return past

    @cached_property
    def allowed(self) -> NDArray[np.int64]:
        """The options that hard requests and shifts allowed leave to each nurse on each day."""
        allowed = np.empty(self.shape, dtype=np.int64)
        for row, nurse in enumerate(self.ward.nurses):
            workable = (option for option, shift in enumerate(self.ward.shifts, 1) if nurse.may_work(shift))
            allowed[row] = mask_of((0, *workable))
            for request in self.ward.requests_of(nurse):
                for day in self.ward.dates_of(request) if request.is_hard else ():
                    allowed[row, self.day_of(day)] &= self._granting(request)
        return allowed

    @cached_property
    def wishes(self) -> list[list[tuple[int, int]]]:
        """Each nurse's Prefer and Avoid requests, as a day and the options that grant it."""
        return [
            [
                (self.day_of(day), self._granting(request))
                for request in self.ward.requests_of(nurse)
                if not request.is_hard
                for day in self.ward.dates_of(request)
            ]
            for nurse in self.ward.nurses
        ]

    @cached_property
    def staffing(self) -> list[list[Staffing]]:
        """The needs of each day."""
        counts = {
            skill: np.array(
                [skill is None or skill in nurse.skills for nurse in self.ward.nurses], dtype=bool
            )
            for skill in {need.skill for need in self.needs}
        }
        by_day: list[list[Staffing]] = [[] for _ in self.ward.dates]
        for need in self.needs:
            day = self.day_of(need.day)
            by_day[day].append(Staffing(day, self.codes.index(need.shift), counts[need.skill], need))
        return by_day

    def day_of(self, day: date) -> int:
        return (day - self.ward.start).days

    def weekdays(self, weekday: int, first: int = 0) -> range:
        """The days from `first`, which may be in the past, that fall on a weekday."""
        return range(first + (weekday - self.ward.start.weekday() - first) % 7, self.ward.days, 7)

    @cached_property
    def breaks(self) -> list[Breaks]:
        """For each nurse."""
        return [breaks_due(self.ward, past, self.days_before) for past in self.past]

    def ends_of(self, pattern: Pattern, nurse: int, options: Schedule) -> NDArray[np.bool_]:
        """For each day of a nurse's line, whether the pattern ends on it."""
        return matches(np.append(self.past[nurse, -len(pattern) :], options), pattern)[len(pattern) :]

    def unmet_cover(self, schedule: Schedule, day: int) -> list[int]:
        """For each need that is not met, the nurses missing from its minimum or past its maximum."""
        heads = ((staffing.need, staffing.present(schedule)) for staffing in self.staffing[day])
        return [abs(present - need.count) for need, present in heads if not need.is_met_by(present)]

    def is_covered(self, schedule: Schedule) -> bool:
        return not any(self.unmet_cover(schedule, day) for day in range(self.ward.days))

    def minutes_of(self, options: Schedule) -> int:
        """The paid minutes of one nurse's days."""
        return int(self.option_minutes[options].sum())

    def without_barred(self, schedule: Schedule) -> Schedule:
        """With a day off wherever a hard request or the shifts allowed forbid the shift."""
        return schedule * (self.allowed >> schedule & 1)

    def settling_for(self, schedule: Schedule) -> "Problem":
        """With the needs that a schedule does not meet eased until it does."""
        heads = ((staffing.need, staffing.present(schedule)) for staffing in chain(*self.staffing))
        needs = (need if need.is_met_by(present) else replace(need, count=present) for need, present in heads)
        return replace(self, needs=tuple(needs))

    def with_casuals(self, casuals: Sequence[Casual]) -> "Problem":
        """What is left for the ward's own nurses."""
        filled = Counter((casual.day, casual.shift.code) for casual in casuals)
        needs = (
            n if n.skill else replace(n, count=max(n.count - filled[n.day, n.shift], 0)) for n in self.needs
        )
        return replace(self, needs=tuple(needs))

    def line_of(self, nurse: int, options: Schedule) -> Line:
        who = self.ward.nurses[nurse]
        worked = zip(self.ward.dates, options.tolist(), strict=True)
        duties = tuple(Duty(day, self.ward.shifts[option - 1]) for day, option in worked if option)
        return Line(who.name, duties, self.ward.leave_of(who))

    def roster_of(self, schedule: Schedule, casuals: Sequence[Casual] = ()) -> Roster:
        lines = tuple(self.line_of(nurse, options) for nurse, options in enumerate(schedule))
        return Roster(self.ward.start, self.ward.days, lines, tuple(casuals))

    def schedule_of(self, roster: Roster) -> Schedule:
        """Nurses and days that the roster lacks are off."""
        schedule = np.zeros(self.shape, dtype=np.int64)
        for row, nurse in enumerate(self.ward.nurses):
            for duty in roster.line(nurse.name).duties:
                if duty.shift.code not in self.codes or schedule[row, self.day_of(duty.day)]:
                    raise InputError(f"{nurse.name} on {duty.day}: a day takes one of the ward's own shifts.")
                schedule[row, self.day_of(duty.day)] = self.codes.index(duty.shift.code)
        return schedule

    def among(self, nurses: Sequence[int], needs: Sequence[Need] = ()) -> "Problem":
        """Some of the nurses, with their own share of the needs."""
        ward = replace(self.ward, nurses=tuple(self.ward.nurses[nurse] for nurse in nurses))
        return Problem(
            ward, tuple(needs), tuple(self.paid_minutes[nurse] for nurse in nurses), self.days_before
        )

    def during(self, days: range, schedule: Schedule) -> "Problem":
        """Some of the days, with the schedule's earlier ones as history, and the hours due by their end."""
        nurses = range(len(schedule))
        start, end = self.ward.dates[days[0]], self.ward.dates[days[-1]]
        ward = replace(
            self.ward,
            start=start,
            days=len(days),
            nurses=tuple(self._worked_until(nurse, schedule[nurse], start) for nurse in nurses),
        )
        minutes = tuple(self._minutes_due(nurse, schedule[nurse], days) for nurse in nurses)
        needs = tuple(need for need in self.needs if start <= need.day <= end)
        return Problem(ward, needs, minutes, self.days_before + days.start)

    def _worked_until(self, nurse: int, options: Schedule, start: date) -> Nurse:
        who = self.ward.nurses[nurse]
        earlier = (duty for duty in self.line_of(nurse, options).duties if duty.day < start)
        return replace(who, history=(*who.history, *earlier))

    def _minutes_due(self, nurse: int, options: Schedule, days: range) -> Minutes:
        leave = self.ward.leave_of(self.ward.nurses[nurse])
        available = [day not in leave for day in self.ward.dates]
        share = sum(available[: days.stop]) / max(sum(available), 1)
        worked = self.minutes_of(options[: days.start])
        least, most = self.paid_minutes[nurse]
        return round(least * share) - worked, None if most is None else max(round(most * share) - worked, 0)

    def _granting(self, request: Request) -> int:
        return mask_of(option for option, code in enumerate(self.codes) if request.is_met_by(code))
