"""Rules alone, the paper's method, one plain CP-SAT model and `auto`, side by side on the 20 wards.

Run as ``python -m benchmarks.methods``. It takes about half an hour.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import fmean, median

from ortools.sat.python import cp_model

from benchmarks.measuring import print_table
from benchmarks.wards import Listed, listed_wards, peak_only, ward_of
from nrpwf.fatigue.assessment import Assessment, assess
from nrpwf.fatigue.evaluation import NEGLIGIBLE
from nrpwf.planning.cpsat.constraints import add_rules
from nrpwf.planning.cpsat.model import Model
from nrpwf.planning.cpsat.solver import Search
from nrpwf.planning.formulation.problem import Problem
from nrpwf.planning.formulation.scoring import Scorer
from nrpwf.planning.planner import plan_roster
from nrpwf.planning.results import Method, Plan, Progress
from nrpwf.planning.search.paper import add_peak_cost
from nrpwf.planning.watching import Run
from nrpwf.ward import Emphasis, Ward, lone_days

Trace = list[tuple[float, float]]
"""Seconds, and the table peak by then."""

WARDS_FOR_THE_TRADE = 4


@dataclass(frozen=True)
class Race:
    listed: Listed
    auto: Plan
    paper: Plan
    plain: Assessment | None
    peak_only: Plan
    traces: dict[str, Trace]

    def seconds_to_best(self, method: str) -> float:
        """Infinite if it never came within 0.10 mV of the best table peak known."""
        best = min(self.listed.table_peak, *(peak for trace in self.traces.values() for _, peak in trace))
        return next((at for at, peak in self.traces[method] if round(peak - best, 2) <= NEGLIGIBLE), math.inf)


def traced(ward: Ward, method: Method) -> tuple[Plan, Trace]:
    trace: Trace = []

    def note(progress: Progress) -> None:
        if progress.table_peak is not None:
            trace.append((progress.seconds, progress.table_peak))

    return plan_roster(ward, method=method, on_progress=note), trace


def plain_model(ward: Ward) -> tuple[Assessment | None, Trace]:
    """The same rules and table in one model, with the same time, and the eight workers that suit it best."""
    clock, problem, trace = Run.start(ward, None, 0).clock, Problem.of(ward), Trace()
    scorer, model = Scorer(problem), Model(problem)
    add_rules(model)
    add_peak_cost(model, scorer, 0, scorer.all_levels()[-1])
    model.cp.minimize(sum(model.costs))

    class Tracer(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            trace.append(
                (clock.elapsed(), scorer.peaks(model.read(list(self.response_proto.solution))).table / 100)
            )

    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(f"{Search.PROOF.value} max_time_in_seconds:{clock.left()}")
    solver.solve(model.cp, Tracer())
    return assess(
        ward, problem.roster_of(model.read(list(solver.response_proto.solution)))
    ) if trace else None, trace


def race(listed: Listed) -> Race:
    ward = ward_of(listed.profiles)
    (auto, auto_trace), (paper, paper_trace) = traced(ward, "auto"), traced(ward, "paper")
    plain, plain_trace = plain_model(ward)
    assert not auto.assessment.violations
    return Race(
        listed,
        auto,
        paper,
        plain,
        peak_only(ward),
        {"auto": auto_trace, "paper": paper_trace, "plain": plain_trace},
    )


def lone(assessment: Assessment) -> int:
    return sum(lone_days(line, assessment.ward.dates) for line in assessment.roster.lines)


def near_the_top(assessment: Assessment) -> int:
    duties = assessment.worst_duties()
    return sum(scored.fatigue > duties[0].fatigue - NEGLIGIBLE for scored in duties)


def ward_rows(races: list[Race]) -> Iterator[list[object]]:
    for listed in listed_wards():
        races.append(result := race(listed))
        auto, paper, plain = result.auto, result.paper, result.plain
        yield [
            listed.number,
            f"{listed.table_peak:.2f}{'*' * listed.proven}",
            auto.rules_only_peak,
            paper.assessment.peak_fatigue,
            plain.peak_fatigue if plain else "none",
            auto.assessment.peak_fatigue,
            auto.table_peak,
            auto.lower_bound,
            *(
                f"{seconds:.1f}" if seconds < math.inf else "-"
                for seconds in map(result.seconds_to_best, result.traces)
            ),
        ]


def summary_row(name: str, found: list[Assessment]) -> list[object]:
    if not found:
        return [name, 0]
    peaks, own_peaks = ([getattr(each, figure) for each in found] for figure in ("peak_fatigue", "mean_peak"))
    counts = (round(fmean(map(count, found))) for count in (near_the_top, lone))
    return [
        name,
        len(found),
        fmean(peaks),
        fmean(own_peaks),
        *counts,
        sum(bool(a.roster.casuals) for a in found),
    ]


def main() -> None:
    Scorer(Problem.of(ward_of(range(1, 10))))  # Compiles the sleep model, if need be.
    races: list[Race] = []
    headings = ["Ward", "Earlier best", "Rules alone", "Paper", "Plain", "Auto", "Auto, table", "Bound"]
    print_table("Each ward", [*headings, "Auto, s", "Paper, s", "Plain, s"], ward_rows(races))
    figures = ["Rosters", "Peak", "Own peaks", "Duties near the peak", "Lone days", "Rosters with casuals"]
    found = {
        "Paper": [each.paper.assessment for each in races],
        "Plain": [each.plain for each in races if each.plain],
        "Auto, peak alone": [each.peak_only.assessment for each in races],
        "Auto": [each.auto.assessment for each in races],
    }
    print_table("Means", ["Method", *figures], (summary_row(*item) for item in found.items()))
    print(f"\nRules alone: {fmean(each.auto.rules_only_peak for each in races):.2f} mV")
    print(f"Proven: {sum(each.auto.status == 'optimal' for each in races)} of {len(races)}")
    for method in races[0].traces:
        seconds = [each.seconds_to_best(method) for each in races]
        print(
            f"{method}: within 0.10 mV on {sum(map(math.isfinite, seconds))}, median {median(seconds):.1f} s"
        )

    def planned_for(emphasis: Emphasis) -> list[Assessment]:
        wards = (each.auto.assessment.ward for each in races[:WARDS_FOR_THE_TRADE])
        return [plan_roster(replace(ward, emphasis=emphasis)).assessment for ward in wards]

    trade = (
        summary_row(e, found["Auto"][:WARDS_FOR_THE_TRADE] if e is Emphasis.BALANCED else planned_for(e))
        for e in Emphasis
    )
    print_table("After the peak, favour", ["Setting", *figures], trade)


if __name__ == "__main__":
    main()
