"""Splits a large ward into like teams, each with its share of the cover. One model would be too slow."""

from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from nrpwf.planning.formulation.problem import Problem
from nrpwf.ward import Limit, Need

_TEAM_SIZE = 30


class Team(NamedTuple):
    nurses: list[int]
    problem: Problem


def teams_of(problem: Problem) -> list[Team]:
    """Schedules that meet the teams' needs meet the ward's. A small ward is one team."""
    ward = problem.ward
    count = max(len(ward.nurses) // _TEAM_SIZE, 1)
    if count == 1:
        return [Team(list(range(len(ward.nurses))), problem)]

    def likeness(row: int) -> tuple[object, ...]:
        nurse = ward.nurses[row]
        return (
            sorted(nurse.skills),
            sorted(nurse.shifts_allowed or ()),
            ward.weekly_hours_of(nurse),
            nurse.profile,
        )

    in_order = sorted(range(len(ward.nurses)), key=likeness)
    members = [sorted(in_order[first::count]) for first in range(count)]
    needs = _shared_needs(problem, members)
    return [Team(nurses, problem.among(nurses, own)) for nurses, own in zip(members, needs, strict=True)]


def _shared_needs(problem: Problem, members: list[list[int]]) -> list[list[Need]]:
    """Each need goes by the hours that the teams' available nurses have. Roundings even out over the days."""
    full_time = max(most or 0 for _, most in problem.paid_minutes) or 1
    hours = np.array([full_time if most is None else most for _, most in problem.paid_minutes])
    shared: list[list[Need]] = [[] for _ in members]
    owed = {
        (limit, skill): np.zeros(len(members))
        for limit in Limit
        for skill in {n.skill for n in problem.needs}
    }
    for day, option, counts, need in chain(*problem.staffing):
        available = hours * counts * (problem.allowed[:, day] >> option & 1)
        weights = np.array([available[nurses].sum() for nurses in members]) + 1e-9
        exact = need.count * weights / weights.sum()
        whole = np.floor(exact + 1e-6).astype(int)
        behind = owed[need.limit, need.skill]
        behind += exact - whole
        rounded_up = np.argsort(-behind - (exact - whole > 1e-6) * len(members))[: need.count - whole.sum()]
        whole[rounded_up] += 1
        behind[rounded_up] -= 1
        for needs, share in zip(shared, whole.tolist(), strict=True):
            needs.append(replace(need, count=share))
    return shared
