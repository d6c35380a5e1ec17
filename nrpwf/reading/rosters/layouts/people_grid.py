"""A line for each person and a cell for each day, whichever of them runs down the sheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from nrpwf.errors import Fault, InputError
from nrpwf.reading.dates import written_date
from nrpwf.reading.grid import Cell, Unreadable
from nrpwf.reading.rosters import words
from nrpwf.reading.rosters.blocks import Block
from nrpwf.reading.rosters.dating import Days
from nrpwf.reading.rosters.findings import Entry, Findings, Listing
from nrpwf.reading.rosters.layouts.margin import Margin
from nrpwf.reading.rosters.names import is_nobody
from nrpwf.reading.rosters.times import plain_time
from nrpwf.reading.rosters.vocabulary import Vocabulary
from nrpwf.reading.values import clock_time, key, number, text
from nrpwf.workbook_format import CASUALS_ROW

_TICKS = frozenset(("x", "1", "y", "yes", "true", "✓", "✔", "√", "●", "•"))
_NOT_DUTIES = words.TOTAL | words.BREAK | words.DETAIL
_WORDS_IN_A_NOTE = 4

_TOTALS, _NOTES, _EMPTY = "totals", "notes or a key", "a heading, or a name with nothing beside it"
_NAMELESS = "Lines with duties but no name were not scored"
_NOT_A_PERSON = "Lines with duties that seem to be no one person's were not scored"
_ONLY_NUMBERS = "Lines that hold only numbers were taken for head counts, and not scored"
_ONLY_TEXT = "Lines that hold only a remark were not scored"
_WARNINGS = (_NAMELESS, _NOT_A_PERSON, _ONLY_NUMBERS, _ONLY_TEXT)


@dataclass
class _Line:
    rows: list[int]
    name: str
    cells: list[tuple[int, Cell, int, int]]
    """The index of the day, what is said, and its row and column."""
    left_out_as: str = ""


class PeopleGrid:
    def __init__(self, block: Block, vocabulary: Vocabulary) -> None:
        self.block, self._vocabulary = block, vocabulary
        self._spans = [reach[: block.day_width] for reach in block.reaches]
        self._subheadings, self._rows = self._without_subheadings()
        cells = block.view.rows
        busy = [row for row in self._rows if any(cells[row][at] is not None for at in self._day_columns)]
        self._margin = Margin(block, busy)
        self._lines = self._read_lines()
        self._leave_out_all_but_people()

    @property
    def description(self) -> str:
        return "Dates down and people across" if self.block.view.is_turned else "People down and dates across"

    @cached_property
    def people(self) -> frozenset[str]:
        return frozenset(key(line.name) for line in self._lines if not line.left_out_as)

    @cached_property
    def filled(self) -> list[Cell]:
        """The cells of the people's lines."""
        return [said for line in self._lines if not line.left_out_as for _, said, _, _ in line.cells]

    def read(self, days: Days, findings: Findings) -> None:
        view = self.block.view
        people = [line for line in self._lines if not line.left_out_as]
        self._check_undated_columns(people, findings)
        rostered = (line for line in self._lines if line.left_out_as in ("", _NAMELESS, _NOT_A_PERSON))
        findings.claim(view, (row for line in rostered for row in line.rows), self._own_columns())
        for line in self._lines:
            place = view.row_place(line.rows[0])
            if key(line.name) == key(CASUALS_ROW):
                findings.casuals += self._entries(line, days, findings)
            elif line.left_out_as:
                kind = findings.doubts if line.left_out_as in _WARNINGS else findings.skipped
                kind[line.left_out_as].append(f'{place} ("{line.name[:40]}")' if line.name else place)
            else:
                listing = Listing(line.name, place, view.grid.name, self._margin.staff_number(line.rows[0]))
                listing.entries = list(self._entries(line, days, findings))
                listing.blank_days = list(set(filter(None, days)) - {entry.day for entry in listing.entries})
                findings.listings.append(listing)

    def _entries(self, line: _Line, days: Days, findings: Findings) -> Iterator[Entry]:
        view = self.block.view
        for index, said, row, column in line.cells:
            place, is_work = view.place(row, column), self._vocabulary.is_work(said)
            if is_work and (row, column) in view.continued:
                findings.doubts["A shift in merged cells was counted for each of them"].append(place)
            if day := days[index]:
                yield Entry(day, said, place)
            elif is_work:
                shown = self.block.headings[index].shown
                findings.faults.append(Fault(place, f"This duty is on day {shown}, which its month lacks."))

    @cached_property
    def _day_columns(self) -> list[int]:
        return [column for span in self._spans for column in span]

    def _own_columns(self) -> list[int]:
        return [*self.block.margin, *self._day_columns]

    def _without_subheadings(self) -> tuple[dict[int, Cell], tuple[int, ...]]:
        """A day may have columns of its own: Start and End, or Early, Late and Night."""
        block = self.block
        if block.day_width > 1 and block.rows:
            cells = block.view.rows[block.rows[0]]
            patterns = {tuple(key(cells[column]) for column in span) for span in self._spans}
            labels = [cells[column] for column in block.margin if cells[column] is not None]
            is_unlabelled = not labels or any(map(words.heads_names, labels))
            if len(patterns) == 1 and all(*patterns) and is_unlabelled:
                return {column: cells[column] for column in self._day_columns}, block.rows[1:]
        return {}, block.rows

    def _read_lines(self) -> list[_Line]:
        lines: list[_Line] = []
        for row in self._rows:
            if lines and self._continues(lines[-1], row):
                lines[-1].rows.append(row)
            else:
                lines.append(_Line([row], self._margin.name(row), []))
        for line in lines:
            line.cells = list(self._cells_of(line.rows))
        return lines

    def _continues(self, line: _Line, row: int) -> bool:
        """Under a merged name, or a row of end times under a row of start times."""
        if self._margin.is_merged_with_above(row):
            return True
        if len(line.rows) > 1 or self._margin.name(row) not in ("", line.name):
            return False
        above, cells = self.block.view.rows[line.rows[0]], self.block.view.rows[row]
        pairs = [(above[at], cells[at]) for at in self._day_columns if cells[at] is not None]
        timed = sum(None not in map(plain_time, pair) for pair in pairs)
        return 2 * timed > len(pairs)

    def _cells_of(self, rows: Sequence[int]) -> Iterator[tuple[int, Cell, int, int]]:
        view = self.block.view
        rows = [row for row in rows if row == rows[0] or not self._margin.says(row, _NOT_DUTIES)]
        for index, span in enumerate(self._spans):
            found: list[tuple[int, Cell, int, int]] = []
            for row in rows:
                for column in span:
                    said = self._said(view.rows[row][column], column)
                    if said is not None and not (found and (row, column) in view.continued):
                        found.append((index, said, row, column))
            yield from _with_times_paired(found) if len(found) > 1 else found

    def _said(self, cell: Cell, column: int) -> Cell:
        if cell is None or (subheading := self._subheadings.get(column)) is None:
            return cell
        if words.has(subheading, _NOT_DUTIES) and not words.has(
            subheading, words.SHIFT | words.START | words.END
        ):
            return None
        is_tick = key(cell) in _TICKS and not words.has(subheading, words.START | words.END | words.SHIFT)
        return (
            subheading if is_tick or (key(cell) in _TICKS and self._vocabulary.is_work(subheading)) else cell
        )

    def _leave_out_all_but_people(self) -> None:
        codes = {key(said) for line in self._lines for _, said, _, _ in line.cells}
        in_the_key = False
        for line in self._lines:
            in_the_key |= words.is_only(line.name, words.KEY) and bool(line.rows[0] != self._rows[0])
            line.left_out_as = self._reason_to_leave_out(line, codes, in_the_key)
        counts = [line for line in self._lines if line.left_out_as == _ONLY_NUMBERS]
        if len(counts) > sum(not line.left_out_as for line in self._lines):
            for line in counts:  # So the numbers are this ward's codes.
                line.left_out_as = ""

    def _reason_to_leave_out(self, line: _Line, codes: set[str], in_the_key: bool) -> str:
        name, meaning = line.name, self._vocabulary.meaning
        cells = [said for _, said, _, _ in line.cells if key(said) != key(name)]
        duties = sum(map(self._vocabulary.is_work, cells))
        is_numeric = all(number(cell) is not None or isinstance(cell, Unreadable) for cell in cells)
        is_a_code = key(name) in codes or meaning(name) is not None
        if not cells:
            is_listed = name and not line.cells and self._margin.has_details(line.rows[0])
            return "" if is_listed and not is_a_code and not is_nobody(name) else _EMPTY
        if words.has(name, words.TOTAL) or self._margin.says(line.rows[0], frozenset(("total", "totals"))):
            return _NOT_A_PERSON if duties and not is_numeric else _TOTALS
        if is_numeric and (is_a_code or not name or words.has(name, words.PERSON - {"nurse", "pracownik"})):
            if is_a_code or not name or not re.search(r"\d", name):
                return _TOTALS
        is_a_note = (
            in_the_key or is_a_code or words.has(name, words.NOTE) or name.endswith(":") or "=" in name[1:]
        )
        if duties <= 2 and len(cells) <= 6 and is_a_note and (is_a_code or not duties or in_the_key):
            if not is_a_code or any(len(key(cell)) > 3 and meaning(cell) != meaning("off") for cell in cells):
                return _NOTES
        if not name:
            return _NAMELESS if duties else _NOTES
        if is_nobody(name) or words.has(name, words.NOTE) or _is_a_date(name):
            return _NOT_A_PERSON if duties else _NOTES
        if is_numeric and not duties and any(number(cell) is not None for cell in cells):
            return _ONLY_NUMBERS
        is_remark = all(not meaning(cell) and len(key(cell).split()) >= _WORDS_IN_A_NOTE for cell in cells)
        return _ONLY_TEXT if is_remark else ""

    def _check_undated_columns(self, people: Sequence[_Line], findings: Findings) -> None:
        view, block = self.block.view, self.block
        first, last = self._day_columns[0], self._day_columns[-1]
        beside = range(min(block.margin.start, first), block.stop)
        for column in sorted(set(beside) - {*self._day_columns, *self._margin.columns}):
            heading = view.rows[block.axis.row][column]
            cells = [cell for line in people if (cell := view.rows[line.rows[0]][column]) is not None]
            duties = sum(self._vocabulary.is_work(cell) and number(cell) is None for cell in cells)
            is_meant_as_a_date = isinstance(heading, Unreadable) or bool(re.search(r"\d", text(heading)))
            if not duties or 3 * sum(self._vocabulary.meaning(cell) is not None for cell in cells) < len(
                cells
            ):
                continue
            place = view.place(block.axis.row, column)
            if first < column < last or (is_meant_as_a_date and self._vocabulary.meaning(heading) is None):
                shown = f'"{text(heading)}" is not the next date' if heading is not None else "It is blank"
                fault = Fault(place, f"{shown}, yet there are shifts for it.")
                raise InputError("A day's date cannot be read.", [fault], "Type the date in that cell.")
            findings.doubts["Shifts with no date were not scored"].append(place)


def _is_a_date(name: str) -> bool:
    written = written_date(name)
    return bool(written and written.month and (written.year or not re.search(r"[a-z]", key(name))))


def _with_times_paired(cells: list[tuple[int, Cell, int, int]]) -> list[tuple[int, Cell, int, int]]:
    """A start in one cell and an end in the next make one duty. A label beside them adds nothing."""
    timed = [cell for cell in cells if clock_time(cell[1]) is not None]
    if not timed or len(timed) % 2:
        return cells
    label = " ".join(text(cell[1]) for cell in cells if cell not in timed and number(cell[1]) is None)
    return [
        (index, f"{_typed(start)}-{_typed(end)} {label}".strip(), row, column)
        for (index, start, row, column), (_, end, _, _) in zip(timed[::2], timed[1::2], strict=True)
    ]


def _typed(clock: Cell) -> str:
    """A bare 7 stays as it is, to be questioned if it could be morning or evening."""
    return text(plain_time(clock) or clock)
