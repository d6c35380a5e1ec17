"""How long `nrpwf report` takes, and how much memory, as a whole process with the sleep model compiled.

Run as ``python -m benchmarks.report``, on Linux or macOS. The rosters are invented, and the same on each run.
"""

import csv
import io
import random
import tempfile
import zipfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path

import openpyxl

from benchmarks.measuring import print_table, run_command
from nrpwf.ward import PAPER_SHIFTS, Duty, dates_from

START = date(2027, 2, 1)
RUNS = ("DDEEOO", "DDDOO", "EENNOOO", "NNNOOO", "DEEOO", "DDNNOOO")
LAST_EXCEL_ROW = 1_048_576

Rows = list[list[str | date]]


def grid(people: int, days: int) -> Rows:
    """No two people have the same line."""
    generator = random.Random(0)
    lines = ("".join(generator.choices(RUNS, k=days))[generator.randrange(5) :] for _ in range(people))
    rows: Rows = [[f"Nurse {number}", *codes[:days]] for number, codes in enumerate(lines, start=1)]
    return [["Name", *dates_from(START, days)], *rows]


def duty_list(people: int, days: int) -> Rows:
    shifts = {shift.code: shift for shift in PAPER_SHIFTS}
    rows: Rows = [["Member", "Start Date", "Start Time", "End Date", "End Time"]]
    for name, *codes in grid(people, days)[1:]:
        for day, code in zip(dates_from(START, days), codes, strict=True):
            if shift := shifts.get(str(code)):
                duty = Duty(day, shift)
                rows.append([name, day, f"{duty.start:%H:%M}", duty.end.date(), f"{duty.end:%H:%M}"])
    return rows


def as_csv(rows: Rows) -> bytes:
    content = io.StringIO()
    csv.writer(content).writerows(rows)
    return content.getvalue().encode()


def as_xlsx(rows: Rows) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("Roster")
    for row in rows:
        sheet.append(row)
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def with_a_million_empty_rows(workbook: bytes, rows_used: int) -> bytes:
    """Each is written out, as it is when someone has set the height of every row."""
    numbers = range(rows_used + 1, LAST_EXCEL_ROW + 1)
    empty = b"".join(b'<row r="%d" ht="15" customHeight="1"/>' % number for number in numbers)
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", empty + b"</sheetData>"))
    return file.getvalue()


def measured(folder: Path) -> Iterator[list[object]]:
    small = as_xlsx(grid(30, 42))
    cases = [
        ("30 by 6 weeks", 30 * 42, "grid.xlsx", small, ("xlsx", "html")),
        (
            "The same, in a million rows",
            30 * 42,
            "tall.xlsx",
            with_a_million_empty_rows(small, 31),
            ("xlsx",),
        ),
        ("300 by 6 weeks", 300 * 42, "300.xlsx", as_xlsx(grid(300, 42)), ("html",)),
        ("250 by a year", 250 * 365, "250.xlsx", as_xlsx(grid(250, 365)), ("xlsx",)),
        ("500 by a year", 500 * 365, "500.xlsx", as_xlsx(grid(500, 365)), ("xlsx",)),
        ("1,000 by a year", 1000 * 365, "1000.xlsx", as_xlsx(grid(1000, 365)), ("xlsx", "html")),
        ("The same, a row for each duty", 1000 * 365, "list.csv", as_csv(duty_list(1000, 365)), ("xlsx",)),
    ]
    (folder / "warm-up.xlsx").write_bytes(small)
    run_command("report", folder / "warm-up.xlsx", "-o", folder / "warm-up.html")  # Compiles, if need be.
    for label, size, file_name, content, formats in cases:
        (folder / file_name).write_bytes(content)
        for suffix in formats:
            seconds, megabytes, _ = run_command("report", folder / file_name, "-o", folder / f"out.{suffix}")
            rate = f"{seconds / size * 100_000:.1f}" if size > 50_000 else ""
            yield [label, suffix, f"{seconds:.1f}", f"{megabytes:.0f}", rate]


def main() -> None:
    headings = ["Roster", "Report", "Seconds", "MB", "Seconds for 100,000 person-days"]
    with tempfile.TemporaryDirectory() as folder:
        print_table("Reports", headings, measured(Path(folder)))


if __name__ == "__main__":
    main()
