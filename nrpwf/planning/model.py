"""The CP-SAT variables of a schedule, some of whose cells are fixed."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar, LinearExpr, LinearExprT, LiteralT

from nrpwf.planning.patterns import Pattern
from nrpwf.planning.problem import Problem, Schedule

Cells = NDArray[np.bool_]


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
        # The history comes last in a line, so that negative days index it.
        self._lines: dict[int, list[int | dict[int, IntVar]]] = {}
        for nurse in self.nurses:
            self._lines[nurse] = line = [*self.schedule[nurse].tolist(), *problem.past[nurse].tolist()]
            days = np.flatnonzero(self.free[nurse]).tolist()
            self.spans[nurse] = range(days[0], days[-1] + 1)
            for day in days:
                line[day] = self._new_cell(int(problem.allowed[nurse, day]))

    def _new_cell(self, allowed: int) -> dict[int, IntVar]:
        cell = {option: self.new_flag() for option in range(len(self.problem.codes)) if allowed >> option & 1}
        self.cp.add_exactly_one(list(cell.values()))
        return cell

    def new_flag(self) -> IntVar:
        return self.cp.new_bool_var("")

    def new_count(self, most: int) -> IntVar:
        return self.cp.new_int_var(0, most, "")

    def free_cell(self, nurse: int, day: int) -> dict[int, IntVar]:
        """The Boolean of each option; none for a fixed cell."""
        cell = self._lines[nurse][day]
        return {} if isinstance(cell, int) else cell

    def reach(self, nurse: int, length: int) -> range:
        """The days on which a run of this length can end and include a free cell."""
        span = self.spans[nurse]
        return range(span.start, min(span.stop + length - 1, self.problem.ward.days))

    def escapes(self, nurse: int, pattern: Pattern, last_day: int) -> list[LiteralT] | None:
        """Literals of which one is true unless the pattern ends on that day. None if it cannot."""
        line, literals = self._lines[nurse], list[LiteralT]()
        for day, mask in enumerate(pattern, last_day - len(pattern) + 1):
            cell = line[day]
            if isinstance(cell, int):
                if not mask >> cell & 1:
                    return None
                continue
            others = [flag for option, flag in cell.items() if not mask >> option & 1]
            if len(others) == len(cell):
                return None
            if len(others) == len(cell) - 1 > 1:
                literals += [~flag for option, flag in cell.items() if mask >> option & 1]
            else:
                literals += others
        return literals

    def occurrences(self, nurse: int, pattern: Pattern) -> Iterator[tuple[int, list[LiteralT]]]:
        """Each day near a free cell on which the pattern could end, with its escapes."""
        for day in self.reach(nurse, len(pattern)):
            if (literals := self.escapes(nurse, pattern, day)) is not None:
                yield day, literals

    def forbid(self, nurse: int, pattern: Pattern) -> None:
        for _, literals in self.occurrences(nurse, pattern):
            self.cp.add_bool_or(literals)

    def require_if(self, flag: IntVar, nurse: int, pattern: Pattern, last_day: int) -> None:
        """Where the flag is true, the pattern ends on that day."""
        for day, mask in enumerate(pattern, last_day - len(pattern) + 1):
            if (literals := self.escapes(nurse, (~mask,), day)) is not None:
                self.cp.add_bool_or([~flag, *literals])

    def any_of(self, occurrences: Iterable[list[LiteralT]]) -> IntVar:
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

    def total(self, nurse: int, days: range, weights: Sequence[int]) -> LinearExpr:
        """The sum, over some days of a line, of the weight of each day's option."""
        flags, factors, fixed = [], [], 0
        line = self._lines[nurse]
        for day in days:
            cell = line[day]
            if isinstance(cell, int):
                fixed += weights[cell]
                continue
            for option, flag in cell.items():
                if weights[option]:
                    flags.append(flag)
                    factors.append(weights[option])
        return LinearExpr.weighted_sum(flags, factors) + fixed

    def heads(self, day: int, option: int, counts: NDArray[np.bool_]) -> tuple[list[IntVar], int]:
        """Among the nurses who count: the free cells that could take the option, and the fixed ones that do."""
        flags = [self.free_cell(nurse, day).get(option) for nurse in self.nurses if counts[nurse]]
        fixed = np.count_nonzero(counts & ~self.free[:, day] & (self.schedule[:, day] == option))
        return [flag for flag in flags if flag is not None], int(fixed)

    def start_from(self, schedule: Schedule) -> None:
        for nurse in self.nurses:
            for day in self.spans[nurse]:
                for option, flag in self.free_cell(nurse, day).items():
                    self.cp.add_hint(flag, bool(option == schedule[nurse, day]))

    def read(self, values: Sequence[int]) -> Schedule:
        """The schedule of a solution."""
        schedule = self.schedule.copy()
        for nurse in self.nurses:
            for day in self.spans[nurse]:
                for option, flag in self.free_cell(nurse, day).items():
                    if values[flag.index]:
                        schedule[nurse, day] = option
        return schedule
