"""The report as a workbook: a planned one's sheets, and two of its own."""

from collections.abc import Sequence

from nrpwf.reporting.page import Section, result_page, score_entry
from nrpwf.reporting.report.contents import RANGE_MEANS, Report
from nrpwf.reporting.result_sheets import result_sheets
from nrpwf.reporting.sheet import Entry, Sheet, Value

_RUN_MEANS = "The run is each day up to the duty, which comes last. O is a day off and AL is leave."


def report_sheets(report: Report) -> list[Sheet]:
    bands = report.assessment.ward.bands
    worst = [
        (
            each.scored.nurse,
            each.scored.duty.day,
            each.scored.duty.shift.code,
            score_entry(each.scored.fatigue, bands),
            each.run,
        )
        for each in report.worst
    ]
    sections = [
        Section(
            "Worst duties",
            [_RUN_MEANS],
            ("Name", "Date", "Shift", "Score, mV", "The run that led to it"),
            worst,
        ),
        *([Section("What was understood", rows=list(report.account.items()))] if report.account else []),
    ]
    sheets = result_sheets(report.assessment, report.plan, sections)
    return [*sheets[:3], _people_sheet(report), *sheets[3:]]


def _people_sheet(report: Report) -> Sheet:
    bands = report.assessment.ward.bands
    has_ranges = any(each.peak_range for each in report.nurses)
    header = [
        "Name",
        "Peak, mV",
        "Duties",
        "Hours",
        "Nights",
        "Weekends worked",
        "Very high duties",
        "Broken rules",
    ]
    range_header = ("Lowest peak of the nine profiles", "Highest peak of the nine profiles")
    rows: list[Sequence[Value | Entry]] = [
        (
            each.scored.nurse.name,
            score_entry(each.scored.peak, bands),
            len(each.scored.duties),
            round(each.scored.line.paid_hours, 2),
            each.nights,
            each.weekends,
            each.very_high_duties,
            each.broken_rules,
            *(score_entry(peak, bands) for peak in each.peak_range or (None, None) if has_ranges),
        )
        for each in report.most_tired_first()
    ]
    header += range_header * has_ranges
    section = Section("", [RANGE_MEANS] * has_ranges, header, rows)
    widths = (30, *[11] * 7, *[17, 17] * has_ranges)
    return result_page("People", "Each nurse, the most tired first", [section], widths)
