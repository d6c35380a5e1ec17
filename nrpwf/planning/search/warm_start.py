"""Fits the roster of a similar ward to this one, so that a what-if starts from what is already known."""

from collections.abc import Iterable, Iterator

from nrpwf.errors import InputError
from nrpwf.planning.formulation.problem import Problem, Schedule
from nrpwf.planning.formulation.scoring import Scorer
from nrpwf.planning.search.construction import construct
from nrpwf.planning.watching import Run
from nrpwf.ward import Roster, check

_MARGIN = 40


def carried_over(problem: Problem, rosters: Iterable[Roster], run: Run) -> Iterator[Schedule]:
    """The rosters that keep this ward's rules, once any newcomers have lines that raise no peak."""
    scorer = Scorer(problem)
    for roster in rosters:
        try:
            schedule, known = problem.schedule_of(roster), {line.name for line in roster.lines}
        except InputError:  # Edited by hand, with duties that are not the ward's shifts.
            continue
        if newcomers := [row for row, nurse in enumerate(problem.ward.nurses) if nurse.name not in known]:
            alone = problem.among(newcomers)
            # A margin, since the table may flatter a line that nothing has checked in full.
            cap = Scorer(alone).cap(min(scorer.peaks(schedule)) - _MARGIN)
            lines, _ = construct(alone, cap, run.clock.share(0.05), run.rng)
            if lines is None:
                continue
            schedule[newcomers] = lines
        if not check(problem.ward, problem.roster_of(schedule)):
            yield schedule
