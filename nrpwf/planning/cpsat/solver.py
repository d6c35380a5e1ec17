"""Runs CP-SAT on a model. Which of its searches runs matters more than anything else about speed."""

from enum import Enum
from typing import NamedTuple

from numpy.random import Generator
from ortools.sat.python import cp_model

from nrpwf.planning.clock import CORES, Clock
from nrpwf.planning.cpsat.model import Model
from nrpwf.planning.formulation.problem import Schedule

_LIGHT_PRESOLVE = "symmetry_level:0 cp_model_probing_level:0 max_presolve_iterations:1"


class Search(Enum):
    """CP-SAT's parameters."""

    EASY = f"num_workers:1 use_ls_only:true {_LIGHT_PRESOLVE}"
    """Local search finds a whole roster far sooner than branching does, but it proves next to nothing."""
    TIGHT = f"num_workers:{min(max(CORES, 2), 4)} use_ls_only:true {_LIGHT_PRESOLVE}"
    NEIGHBOURHOOD = (
        "num_workers:1 linearization_level:0 cp_model_presolve:false use_sat_inprocessing:false "
        "symmetry_level:0 cp_model_probing_level:0 max_number_of_conflicts:500"
    )
    """Many short tries gain more than a few thorough ones."""
    PAPER = f"num_workers:1 linearization_level:0 {_LIGHT_PRESOLVE}"
    """Clause learning alone, like the paper's solver."""
    FEWEST_CHANGES = f'num_workers:2 subsolvers:["core", "max_lp"] num_full_subsolvers:2 {_LIGHT_PRESOLVE}'
    """Both work upwards from no change at all."""
    PROOF = f"num_workers:{max(CORES, 8)}"
    """With fewer than eight workers, CP-SAT leaves out the subsolvers that do the proving here."""


class Answer(NamedTuple):
    schedule: Schedule | None
    proven: bool
    """That the schedule is the best or, without one, that none exists."""

    @property
    def impossible(self) -> bool:
        return self.proven and self.schedule is None


NO_ANSWER = Answer(None, proven=False)


def solve(model: Model, search: Search, clock: Clock, rng: Generator) -> Answer:
    if clock.is_up():
        return NO_ANSWER
    if model.costs:
        model.cp.minimize(cp_model.LinearExpr.sum(model.costs))
    solver = cp_model.CpSolver()
    solver.parameters.merge_text_format(search.value)
    solver.parameters.random_seed = int(rng.integers(2**31))
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = clock.left()
    with clock.interrupting(solver.stop_search):
        status = solver.solve(model.cp)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Answer(model.read(list(solver.response_proto.solution)), status == cp_model.OPTIMAL)
    return Answer(None, status == cp_model.INFEASIBLE)
