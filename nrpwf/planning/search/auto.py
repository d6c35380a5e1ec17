"""The default method. Each stage takes a share of the time that is left, and ends early when it can."""

from nrpwf.planning.formulation.problem import Schedule
from nrpwf.planning.search import polish
from nrpwf.planning.search.descent import Descent
from nrpwf.planning.search.mending import mend_true_peak
from nrpwf.planning.watching import Best, Run


def lower_peak(best: Best, run: Run) -> int:
    """Returns the proven floor under the table peak."""
    descent = Descent(best, run.rng)
    run.stage = "Working out the lowest possible peak"
    descent.raise_floor(run.clock.share(0.25))
    run.stage = "Lowering the peak"
    descent.leap(run.clock.share(0.65))
    descent.land(run.clock.share(0.25))
    # The last hundredths are worth far less of the time than requests and a tidy roster are.
    clock = run.clock.share(0.08 if descent.is_as_good_as_the_best() else 0.45)
    descent.walk(clock.share(0.7))
    descent.prove(clock)
    run.stage = "Checking with the full sleep model"
    mend_true_peak(best, descent.schedule, run.clock.share(0.4), run.rng)
    return descent.floor


def improve_the_rest(best: Best, run: Run) -> Schedule:
    run.stage = "Meeting requests"
    schedule = polish.meet_requests(best.scorer, best.schedule, best.peaks, run.clock.share(0.3), run.rng)
    run.stage = "Tidying, and easing everyone else"
    peaks = polish.peaks_to_keep(best.scorer, schedule, best.peaks)
    return polish.tidy(best.scorer, schedule, peaks, run.clock, run.rng)
