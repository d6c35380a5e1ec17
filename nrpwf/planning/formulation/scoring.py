"""Fatigue as the searches see it: a table and an evaluator for each nurse."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from nrpwf.fatigue.evaluation import NEGLIGIBLE, score_absences
from nrpwf.fatigue.profiles import PROFILES
from nrpwf.fatigue.table import TABLE_DAYS, build_table
from nrpwf.planning.clock import CORES
from nrpwf.planning.formulation.patterns import ANY_DAY, Cap, Pattern, mask_of, night_mask
from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.ward import Shift

Levels = NDArray[np.int64]
"""Scores in hundredths of a mV."""

Successions = tuple[tuple[bool, ...], ...]

NO_DUTY = -10_000
CLEARLY = round(NEGLIGIBLE * 100)
"""The least difference of levels that means anything."""


class Peaks(NamedTuple):
    true: int
    table: int


class LineLevels(NamedTuple):
    true: Levels
    table: Levels
    peaks: Peaks


def in_millivolts(level: int) -> float | None:
    return None if level == NO_DUTY else level / 100


class Table:
    """The lookup table of one profile and commute."""

    days = TABLE_DAYS + 1
    """That a score depends on, with the night before."""

    def __init__(
        self, shifts: Sequence[Shift], may_follow: Successions, profile: int, commute: float
    ) -> None:
        scores = build_table(shifts, profile, commute, np.array(may_follow))
        self.levels: Levels = np.where(np.isnan(scores), NO_DUTY, np.rint(scores * 100)).astype(np.int64)
        self._night = night_mask(shifts)
        self._cannot_occur = np.isnan(scores)
        self._cannot_occur[..., 0] = False
        self._distinct = np.unique(self.levels)
        self._patterns: dict[int, tuple[Pattern, ...]] = {}

    def look_up(self, line: Schedule) -> Levels:
        """The level of each day of a line, but for the first four."""
        windows = sliding_window_view(line, self.days).T
        levels: Levels = self.levels[((self._night >> windows[0]) & 1, *windows[1:])]
        return levels

    def from_rest(self, option: int) -> int:
        return int(self.look_up(np.array([*[0] * TABLE_DAYS, option]))[0])

    def fits_beside_work(self, option: int, level: int) -> bool:
        """Whether a rested nurse can work a duty the day before or after another, and keep to the level."""
        pairs, is_allowed = self.levels[0, 0, 0], ~self._cannot_occur[0, 0, 0]
        fits = (is_allowed & (pairs <= level) & (pairs[0, :, np.newaxis] <= level))[1:, 1:]
        return bool(fits[option - 1].any() or fits[:, option - 1].any())

    def patterns_above(self, level: int) -> tuple[Pattern, ...]:
        """A few short patterns that, between them, match just the runs of days that score above a level."""
        rank = int(np.searchsorted(self._distinct, level, side="right"))
        if rank not in self._patterns:
            above = self.levels > max(level, NO_DUTY)
            self._patterns[rank] = tuple(map(self._as_pattern, _boxes(above, above | self._cannot_occur)))
        return self._patterns[rank]

    def _as_pattern(self, box: Sequence[list[int]]) -> Pattern:
        before = ANY_DAY if len(box[0]) == 2 else self._night if box[0] == [1] else ~self._night
        days = [ANY_DAY if len(options) == self.levels.shape[-1] else mask_of(options) for options in box[1:]]
        masks = [before, *days]
        while masks[0] == ANY_DAY:
            masks.pop(0)
        return tuple(masks)


def _boxes(wanted: NDArray[np.bool_], harmless: NDArray[np.bool_]) -> list[list[list[int]]]:
    """Cover the wanted entries with boxes of harmless ones, each grown greedily from the earliest day on."""
    left, boxes = wanted.copy(), []
    while left.any():
        box = [[int(index)] for index in np.unravel_index(left.argmax(), left.shape)]
        for axis, size in enumerate(left.shape):
            box[axis] = list(range(size))
            others = tuple(other for other in range(left.ndim) if other != axis)
            box[axis] = np.flatnonzero(harmless[np.ix_(*box)].all(axis=others)).tolist()
        left[np.ix_(*box)] = False
        boxes.append(box)
    # A box grown late often makes earlier ones needless.
    covered = np.zeros(wanted.shape, dtype=np.int64)
    for box in boxes:
        covered[np.ix_(*box)] += 1
    for box in boxes.copy():
        if (covered[np.ix_(*box)][wanted[np.ix_(*box)]] > 1).all():
            covered[np.ix_(*box)] -= 1
            boxes.remove(box)
    return boxes


_table = lru_cache(maxsize=256)(Table)
"""The parts of a ward, and its what-ifs, share their tables."""


class Scorer:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        ward = problem.ward
        self._kinds = [(nurse.profile, ward.commute_of(nurse)) for nurse in ward.nurses]
        may_follow = _successions(problem)
        distinct = list(dict.fromkeys(self._kinds))
        with ThreadPoolExecutor(CORES) as pool:
            tables = pool.map(lambda kind: _table(ward.shifts, may_follow, *kind), distinct)
            built = dict(zip(distinct, tables, strict=True))
        self._remembered = lru_cache(maxsize=4 * len(ward.nurses) + 64)(self._levels)
        self.tables = [built[kind] for kind in self._kinds]
        self._hours = np.array([(0, 0), *((s.start_minute, s.end_minute) for s in ward.shifts)]) / 60
        self._histories = [
            np.array(
                [(problem.day_of(duty.day), problem.codes.index(duty.shift.code)) for duty in nurse.history],
                dtype=np.int64,
            ).reshape(-1, 2)
            for nurse in ward.nurses
        ]

    def levels(self, nurse: int, options: Schedule) -> LineLevels:
        return self._remembered(nurse, options.tobytes())

    def peaks(self, schedule: Schedule) -> Peaks:
        own = [self.levels(nurse, options).peaks for nurse, options in enumerate(schedule)]
        return Peaks(max(peaks.true for peaks in own), max(peaks.table for peaks in own))

    def worst_cell(self, schedule: Schedule) -> tuple[int, int]:
        """The nurse and day of the true peak."""
        true = np.array([self.levels(nurse, options).true for nurse, options in enumerate(schedule)])
        return divmod(int(true.argmax()), self.problem.ward.days)

    def cap(self, level: int) -> Cap:
        return [table.patterns_above(level) for table in self.tables]

    def _levels(self, nurse: int, packed: bytes) -> LineLevels:
        options = np.frombuffer(packed, dtype=np.int64)
        table = self.tables[nurse].look_up(np.append(self.problem.past[nurse, -TABLE_DAYS:], options))
        true = np.full(len(options), NO_DUTY)
        if len(worked := np.flatnonzero(options)):
            days, duties = np.vstack((self._histories[nurse], np.column_stack((worked, options[worked])))).T
            profile, commute = self._kinds[nurse]
            away = 24.0 * days[:, np.newaxis] + self._hours[duties] + (-commute / 60, commute / 60)
            scores = score_absences(away[:, 0], away[:, 1], PROFILES[profile].biology)
            true[worked] = np.rint(scores[-len(worked) :] * 100)
        return LineLevels(true, table, Peaks(int(true.max()), int(table.max())))

    def all_levels(self) -> list[int]:
        """Every value that the table peak could take, in order."""
        levels: list[int] = np.unique([table.levels for table in set(self.tables)]).tolist()
        return levels


def _successions(problem: Problem) -> Successions:
    """Which option can come the day after which: by the rules, or because the history has it."""
    options = np.arange(len(problem.codes))
    may_follow = np.ones((len(options), len(options)), dtype=bool)
    for today, tomorrow in (pattern for pattern in problem.patterns if len(pattern) == 2):
        may_follow &= np.outer((today >> options) & 1, (tomorrow >> options) & 1) == 0
    for earlier, later in pairwise(problem.past[:, -TABLE_DAYS:].T):
        may_follow[earlier, later] = True
    return tuple(map(tuple, may_follow.tolist()))
