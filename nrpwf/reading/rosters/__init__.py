"""Rosters as wards keep them.

Each sheet's layout is found (`detection`, `layouts`), its days are dated (`dating`), its codes are given
meanings (`glossary`), and each person's duties are put together (`people`).
"""

from nrpwf.reading.rosters.options import RosterOptions
from nrpwf.reading.rosters.questions import (
    DateOrderError,
    SheetChoiceError,
    StartDateError,
    TimeZoneError,
    UnknownCode,
    UnknownCodesError,
)
from nrpwf.reading.rosters.reader import ExistingRoster, read_roster
from nrpwf.reading.rosters.starter import ward_from_roster

__all__ = [
    "DateOrderError",
    "ExistingRoster",
    "RosterOptions",
    "SheetChoiceError",
    "StartDateError",
    "TimeZoneError",
    "UnknownCode",
    "UnknownCodesError",
    "read_roster",
    "ward_from_roster",
]
