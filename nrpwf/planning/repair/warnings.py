"""What a manager should be told about a repair, beyond its changes."""

from collections.abc import Iterator

from nrpwf.fatigue.assessment import Assessment
from nrpwf.planning.conflicts.causes import is_total_hours
from nrpwf.planning.formulation.scoring import CLEARLY
from nrpwf.planning.repair.posted import Posted
from nrpwf.ward import Violation
from nrpwf.ward.wording import listed, long_date, short_date


def repair_warnings(posted: Posted, before: Assessment, after: Assessment) -> Iterator[str]:
    was, now = before.peak_fatigue, after.peak_fatigue
    if was is not None and now is not None and round(100 * now) - round(100 * was) >= CLEARLY:
        yield f"The repair raises the peak from {was:.2f} to {now:.2f} mV. Planning afresh may lower it."
    first_day = posted.ward.dates[posted.first_day]
    # Gaps that are still to come have a line of their own.
    left = [each for each in after.violations if each.rule != "min_cover" or each.day < first_day]
    causes = [_caused_by_leave(posted, before, after, each) for each in left]
    yield from dict.fromkeys(filter(None, causes))
    if others := [each for each, cause in zip(left, causes, strict=True) if not cause]:
        yield _past_mending(posted, others)


def _caused_by_leave(posted: Posted, before: Assessment, after: Assessment, broken: Violation) -> str | None:
    """Explain a rule that a nurse's own leave breaks, lest it look like the repair's mistake."""
    ward, name = posted.problem.ward, broken.nurse
    if name is None:
        return None
    nurse = ward.nurse(name)
    row = ward.nurses.index(nurse)
    if broken.rule == "must" and broken.day in ward.leave_of(nurse):
        return (
            f"{broken.place}: {name} is on leave on {short_date(broken.day)}, so the repair set aside what "
            "they must work that day. It is listed as a broken rule until you remove it."
        )
    if not posted.new_leave[row].any():
        return None
    totals = {rule.name for rule in ward.rules_of(nurse) if is_total_hours(rule)}
    was, now = (ward.minutes_worked(each.roster.line(name)) for each in (before, after))
    if broken.rule in totals and (posted.typed_over[row].any() or now < was):
        return (
            f"{name} is now under their minimum hours, and has not been asked to make them up. To credit "
            "the lost shifts, put their paid hours under Hours, on the Leave row in Requests."
        )
    if broken not in before.violations:
        return (
            f"{broken.message} Their leave has caused this, and the repair has left it as it is. You may "
            "accept it, or change their shifts on the Roster."
        )
    return None


def _past_mending(posted: Posted, broken: list[Violation]) -> str:
    ward, names = posted.ward, {each.nurse for each in broken}
    rows = [row for row, nurse in enumerate(ward.nurses) if nurse.name in names]
    has_irregular_days = any(posted.problem.kept.get(ward.nurses[row].name) for row in rows)
    reasons = {
        f"changing days before {long_date(ward.dates[posted.first_day])}": posted.first_day > 0,
        "taking away overtime or a double shift": has_irregular_days,
        "making up for leave": posted.on_leave[rows].any(),
    }
    if without := listed((words for words, applies in reasons.items() if applies), "or"):
        return f"The repair could not restore some rules without {without}. They are listed with the roster."
    return "The repair found no way to restore some rules. They are listed with the roster."
