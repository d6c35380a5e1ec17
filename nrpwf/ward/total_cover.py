"""How many nurses the cover asks for in all, where its rows overlap."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cache

from nrpwf.ward.cover import Limit, Need
from nrpwf.ward.ward import Ward


def heads_needed(ward: Ward, codes: Collection[str], skill: str | None = None) -> list[int]:
    """Count the nurses that these shifts need on each day, or only those who must have a skill.

    Rows add up only where no nurse could count towards both: three registered nurses and two assistants make
    five, but a senior is one of the three. Roles add up too.
    """

    @cache
    def share_a_nurse(one: str | None, other: str | None) -> bool:
        return any({one, other} <= {None, *nurse.skills} for nurse in ward.nurses)

    def overlap(one: Need, other: Need) -> bool:
        if one.role and other.role and one.role != other.role and one.shift == other.shift:
            return False
        return bool(set(one.shifts) & set(other.shifts)) and share_a_nurse(one.skill, other.skill)

    def total(needs: Sequence[Need]) -> int:
        taken: list[Need] = []
        for need in needs:
            if not any(overlap(need, other) for other in taken):
                taken.append(need)
        return sum(need.count for need in taken)

    def most_of(needs: Sequence[Need]) -> int:
        """A wide row may ask for more than the narrow ones inside it, or for less."""
        largest_first = sorted(needs, key=lambda need: -need.count)
        narrowest_first = sorted(largest_first, key=lambda need: (len(need.shifts), need.skill is None))
        return max(total(largest_first), total(narrowest_first))

    by_day = defaultdict(list)
    for need in ward.needs:
        if need.limit is Limit.MINIMUM and skill in (None, need.skill) and set(need.shifts).issubset(codes):
            by_day[need.day].append(need)
    return [most_of(by_day[day]) for day in ward.dates]
