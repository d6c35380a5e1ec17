"""Plans a ward: from its rules to an audited roster."""

from collections.abc import Callable, Sequence
from threading import Event
from typing import get_args

from nrpwf.errors import InputError
from nrpwf.fatigue.assessment import assess
from nrpwf.planning.formulation.problem import Problem
from nrpwf.planning.formulation.scoring import NO_DUTY, Peaks, Scorer, in_millivolts
from nrpwf.planning.results import Method, Plan, Progress
from nrpwf.planning.search import auto, paper
from nrpwf.planning.search.casuals import call_casuals
from nrpwf.planning.search.first_schedule import first_schedule
from nrpwf.planning.search.held_up import what_holds_up
from nrpwf.planning.search.warm_start import carried_over
from nrpwf.planning.watching import Best, Run, watch
from nrpwf.ward import Emphasis, Roster, Ward


def plan_roster(
    ward: Ward,
    *,
    method: Method = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    allow_unfilled: bool = False,
    on_progress: Callable[[Progress], object] | None = None,
    stop: Event | None = None,
) -> Plan:
    """The time limit, Ctrl-C or `stop` ends the search with the best roster so far.

    Raises ImpossibleError if the rules conflict, and OutOfTimeError if the search ends with no roster.
    """
    if method not in get_args(Method):
        raise InputError(f"The method must be auto or paper, not {method!r}.")
    run = Run.start(ward, time_limit, seed)
    return watch(lambda: search(ward, run, method, allow_unfilled=allow_unfilled), run, on_progress, stop)


def search(
    ward: Ward,
    run: Run,
    method: Method = "auto",
    *,
    allow_unfilled: bool = False,
    starts: Sequence[Roster] = (),
    explain_peak: bool = True,
) -> Plan:
    """`starts` are rosters of similar wards. The result is no worse than any of them that fits this one."""
    problem = Problem.of(ward)
    schedule = first_schedule(problem, run, allow_unfilled=allow_unfilled)
    is_filled = problem.is_covered(schedule)
    run.stage = "Running the sleep model"
    scorer = Scorer(problem.settling_for(schedule))
    best = Best(scorer, schedule, run)
    rules_only, floor = best.peaks.true, NO_DUTY
    held_up_by: tuple[str, ...] = ()
    warnings: list[str] = []
    if method == "paper":
        schedule = paper.search(scorer, schedule, run)
    else:
        for start in carried_over(problem, starts, run):
            best.offer(start)
        floor = auto.lower_peak(best, run)
        if explain_peak and is_filled and best.schedule.any():
            run.stage = "Finding what holds the peak up"
            held_up_by = what_holds_up(best, floor, run.clock.share(0.2), run.rng)
        schedule = auto.improve_the_rest(best, run)
        warnings = _rise_for_tidiness(best.peaks, scorer.peaks(schedule))
    schedule, casuals = call_casuals(scorer, schedule, last_resort=method == "auto")
    run.peaks = scorer.peaks(schedule)
    # The floor speaks only of rosters that the ward's own nurses fill.
    has_floor = is_filled and not casuals
    return Plan(
        assess(ward, problem.roster_of(schedule, casuals), warnings),
        method,
        table_peak=in_millivolts(run.peaks.table),
        rules_only_peak=in_millivolts(rules_only),
        lower_bound=in_millivolts(floor) if has_floor else None,
        seconds=run.clock.elapsed(),
        held_up_by=held_up_by,
    )


def _rise_for_tidiness(lowest: Peaks, final: Peaks) -> list[str]:
    if (rise := max(final.true - lowest.true, final.table - lowest.table)) <= 0:
        return []
    return [
        f"For a tidier roster, the peak is up to {rise / 100:.2f} mV above the lowest found: too little to "
        f'matter. To have the very lowest, set "After the peak, favour" to {Emphasis.LOWER_FATIGUE}.'
    ]
