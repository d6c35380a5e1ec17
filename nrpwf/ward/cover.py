"""How many nurses each shift needs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum


class Limit(StrEnum):
    MINIMUM = "Minimum"
    MAXIMUM = "Maximum"


@dataclass(frozen=True)
class CoverRow:
    """A row of the Coverage sheet. With a first or last date, it replaces its undated twin on those dates."""

    shift: str
    by_weekday: tuple[int | None, ...]
    """Monday to Sunday. None says nothing about that weekday."""
    skill: str | None = None
    limit: Limit = Limit.MINIMUM
    first: date | None = None
    last: date | None = None
    place: str = field(default="", compare=False)

    @property
    def dated(self) -> bool:
        return self.first is not None or self.last is not None

    def includes(self, day: date) -> bool:
        return (self.first or date.min) <= day <= (self.last or date.max)


@dataclass(frozen=True)
class Need:
    """A limit on the nurses, or those with a skill, on one shift of one day."""

    day: date
    shift: str
    skill: str | None
    limit: Limit
    count: int
    place: str = field(default="", compare=False)

    def is_met_by(self, nurses: int) -> bool:
        return nurses >= self.count if self.limit is Limit.MINIMUM else nurses <= self.count


def needs_on(dates: Iterable[date], rows: Sequence[CoverRow]) -> tuple[Need, ...]:
    """Spell the rows out day by day. Of two dated rows, the one for fewer days wins, then the later row."""
    widest_first = sorted(rows, key=lambda row: (row.first or date.min) - (row.last or date.max))
    needs = {
        (day, row.shift, row.skill, row.limit): Need(day, row.shift, row.skill, row.limit, count, row.place)
        for day in dates
        for row in widest_first
        if row.includes(day) and (count := row.by_weekday[day.weekday()]) is not None
    }
    return tuple(needs.values())
