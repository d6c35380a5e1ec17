"""Groups of a ward's nurses, such as those that a printed roster would have."""

from collections import Counter

from nrpwf.ward.cover import roles_in
from nrpwf.ward.facts import WardFacts
from nrpwf.ward.nurses import Nurse
from nrpwf.ward.requests import RequestType

_POOL, _OTHERS = "Pool", "Other staff"


def staff_groups(ward: WardFacts) -> dict[str, list[Nurse]]:
    """Group the nurses by grade, with those who work only nights apart, and the pool last.

    Within a group they keep the order of the Nurses sheet. A ward that has only one group leaves it unnamed.
    """
    staff = [nurse for nurse in ward.nurses if not nurse.pool]
    grades = grades_of(ward)
    night_staff = set(filter(ward.is_night_staff, staff))
    groups: dict[str, list[Nurse]] = {}
    for grade in (*grades, None):
        graded = [nurse for nurse in staff if next((g for g in grades if g in nurse.skills), None) == grade]
        label = grade or (_OTHERS if grades else "Staff")
        groups[label] = [nurse for nurse in graded if nurse not in night_staff]
        groups[f"{label}, nights only"] = [nurse for nurse in graded if nurse in night_staff]
    groups.setdefault(_POOL, []).extend(nurse for nurse in ward.nurses if nurse.pool)
    groups = {label: nurses for label, nurses in groups.items() if nurses}
    return groups if len(groups) > 1 else {"": list(ward.nurses)}


def pool_with_no_offers(ward: WardFacts) -> list[Nurse]:
    """List the pool nurses who are Available on no day of the roster."""
    offering = {
        each.nurse for each in ward.requests if each.type is RequestType.AVAILABLE and ward.dates_of(each)
    }
    return [nurse for nurse in ward.nurses if nurse.pool and nurse.name not in offering]


def grades_of(ward: WardFacts) -> list[str]:
    """Find the commonest skills that divide the ward's own staff, such as RN and HCA. Nobody has two."""
    staff, roles = [nurse for nurse in ward.nurses if not nurse.pool], roles_in(ward.cover)
    grades: list[str] = []
    for skill, holders in Counter(skill for nurse in staff for skill in sorted(nurse.skills)).most_common():
        overlaps = any(skill in nurse.skills and not nurse.skills.isdisjoint(grades) for nurse in staff)
        if holders < len(staff) and skill not in roles and not overlaps:
            grades.append(skill)
    return grades
