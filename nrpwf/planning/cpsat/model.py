"""The CP-SAT variables of a schedule, some of whose cells are fixed."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT, LiteralT

from nrpwf.planning.formulation.patterns import Pattern
from nrpwf.planning.formulation.problem import Problem, Schedule

Cells = NDArray[np.bool_]
Escapes = list[LiteralT]
"""Literals of which one is true unless some pattern is worked. With none, it is worked for certain."""


class _Cell(dict[int, Escapes | None]):
    """Looked up by a set of options, it gives the escapes from them, or None if it can hold none of them."""

    def __init__(self, flags: dict[int, IntVar], fixed: int = 0) -> None:
        self.flags, self.fixed = flags, fixed

    def __missing__(self, mask: int) -> Escapes | None:
        inside = [flag for option, flag in self.flags.items() if mask >> option & 1]
        outside: Escapes = [flag for option, flag in self.flags.items() if not mask >> option & 1]
        if not (inside if self.flags else mask >> self.fixed & 1):
            self[mask] = None
        else:
            self[mask] = [~inside[0]] if len(inside) == 1 < len(outside) else outside
        return self[mask]


class Model:
    """A free cell has a Boolean for each option (eq. 2). A fixed cell, or a day of history, has none."""

    def __init__(self, problem: Problem, schedule: Schedule | None = None, free: Cells | None = None) -> None:
        self.problem = problem
        self.schedule = np.zeros(problem.shape, dtype=np.int64) if schedule is None else schedule
        self.free = np.ones(problem.shape, dtype=bool) if free is None else free
        self.cp = cp_model.CpModel()
        self.costs: list[LinearExprT] = []
        self.nurses: list[int] = np.flatnonzero(self.free.any(axis=1)).tolist()
        self.days: list[int] = np.flatnonzero(self.free.any(axis=0)).tolist()
        self.spans: dict[int, range] = {}
        self._forbidden: set[tuple[int, Pattern]] = set()
        self._lines: dict[int, list[_Cell]] = {}
        fixed = [_Cell({}, option) for option in range(len(problem.codes))]
        for nurse in self.nurses:
            # The history comes last in a line, so that negative days index it.
            options = np.append(self.schedule[nurse], problem.past[nurse]).tolist()
            self._lines[nurse] = line = [fixed[option] for option in options]
            days = np.flatnonzero(self.free[nurse]).tolist()
            self.spans[nurse] = range(days[0], days[-1] + 1)
            for day in days:
                line[day] = self._new_cell(int(problem.allowed[nurse, day]))

    def _new_cell(self, allowed: int) -> _Cell:
        options = range(len(self.problem.codes))
        flags = {option: self.new_flag() for option in options if allowed >> option & 1}
        self.cp.add_exactly_one(list(flags.values()))
        return _Cell(flags)

    def new_flag(self) -> IntVar:
        return self.cp.new_bool_var("")

    def new_count(self, most: int) -> IntVar:
        return self.cp.new_int_var(0, most, "")

    def flags(self, nurse: int, day: int) -> dict[int, IntVar]:
        """The Boolean of each option; none for a fixed cell."""
        return self._lines[nurse][day].flags

    def reach(self, nurse: int, length: int) -> range:
        """The days on which a run of this length can end and include a free cell."""
        span = self.spans[nurse]
        return range(span.start, min(span.stop + length - 1, self.problem.ward.days))

    def escapes(self, nurse: int, pattern: Pattern, last_day: int) -> Escapes | None:
        """None if the pattern cannot end on that day."""
        line, literals = self._lines[nurse], Escapes()
        for day, mask in enumerate(pattern, last_day - len(pattern) + 1):
            if (more := line[day][mask]) is None:
                return None
            literals += more
        return literals

    def occurrences(self, nurse: int, pattern: Pattern) -> Iterator[tuple[int, Escapes]]:
        """Each day near a free cell on which the pattern could end, with its escapes."""
        for day in () if (nurse, pattern) in self._forbidden else self.reach(nurse, len(pattern)):
            if (literals := self.escapes(nurse, pattern, day)) is not None:
                yield day, literals

    def forbid(self, nurse: int, pattern: Pattern) -> None:
        for _, literals in self.occurrences(nurse, pattern):
            self.cp.add_bool_or(literals)
        self._forbidden.add((nurse, pattern))

    def require_if(self, flag: IntVar, nurse: int, pattern: Pattern, last_day: int) -> None:
        """Where the flag is true, the pattern ends on that day."""
        for day, mask in enumerate(pattern, last_day - len(pattern) + 1):
            if (literals := self._lines[nurse][day][~mask]) is not None:
                self.cp.add_bool_or([~flag, *literals])

    def any_of(self, occurrences: Iterable[Escapes]) -> IntVar:
        """A flag that has to be true when any of them is worked."""
        flag = self.new_flag()
        for literals in occurrences:
            self.cp.add_bool_or([flag, *literals])
        return flag

    def square(self, deviation: LinearExprT, most: int) -> IntVar:
        """Minimised, it is the square of a deviation that is at most `most` either way."""
        size, square = self.new_count(most), self.new_count(most * most)
        self.cp.add(size >= deviation)
        self.cp.add(size >= -deviation)
        self.cp.add_multiplication_equality(square, [size, size])
        return square

    def paid_minutes(self, nurse: int, days: range) -> LinearExpr:
        cells, weights = self._lines[nurse][days.start : days.stop], self.problem.option_minutes.tolist()
        terms = [(flag, weights[option]) for cell in cells for option, flag in cell.flags.items() if option]
        fixed = sum(weights[cell.fixed] for cell in cells)
        return LinearExpr.weighted_sum([flag for flag, _ in terms], [weight for _, weight in terms]) + fixed

    def heads(self, day: int, option: int, counts: NDArray[np.bool_]) -> tuple[list[IntVar], int]:
        """Among the nurses who count: the free cells that could take the option, and the fixed that do."""
        flags = [self.flags(nurse, day).get(option) for nurse in self.nurses if counts[nurse]]
        fixed = np.count_nonzero(counts & ~self.free[:, day] & (self.schedule[:, day] == option))
        return [flag for flag in flags if flag is not None], int(fixed)

    def start_from(self, schedule: Schedule) -> None:
        hint = self.cp.proto.solution_hint
        for nurse, day in np.argwhere(self.free).tolist():
            flags, worked = self.flags(nurse, day), int(schedule[nurse, day])
            hint.vars.extend([flag.index for flag in flags.values()])
            hint.values.extend([int(option == worked) for option in flags])

    def read(self, values: Sequence[int]) -> Schedule:
        """The schedule of a solution."""
        schedule = self.schedule.copy()
        for nurse, day in np.argwhere(self.free).tolist():
            flags = self.flags(nurse, day)
            schedule[nurse, day] = next(option for option, flag in flags.items() if values[flag.index])
        return schedule
