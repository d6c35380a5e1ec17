"""Nurse rostering with fatigue modelling.

The names here are the public API; every submodule is internal. They load on first use, so that the command
line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from nrpwf.errors import Fault, ImpossibleError, InputError, NrpwfError, OutOfTimeError

if TYPE_CHECKING:
    from nrpwf.api import as_dict, cover, next_period, plan, repair, template, what_if
    from nrpwf.fatigue.assessment import Assessment
    from nrpwf.planning.results import CoverOptions, Outcome, Plan, Progress
else:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'nrpwf' has no attribute {name!r}")
        return getattr(import_module("nrpwf.api"), name)


__all__ = [
    "Assessment",
    "CoverOptions",
    "Fault",
    "ImpossibleError",
    "InputError",
    "NrpwfError",
    "OutOfTimeError",
    "Outcome",
    "Plan",
    "Progress",
    "as_dict",
    "cover",
    "next_period",
    "plan",
    "repair",
    "template",
    "what_if",
]


def __dir__() -> list[str]:
    return __all__
