"""A ward and its roster as plain frozen data, and the rule checker. No I/O and no solver."""

from nrpwf.ward.bands import Band, Bands
from nrpwf.ward.checker import Violation, check, check_line, staffing, unmet_wishes
from nrpwf.ward.cover import CoverRow, Limit, Need
from nrpwf.ward.nurses import DEFAULT_PROFILE, Nurse
from nrpwf.ward.requests import Request, RequestType
from nrpwf.ward.roster import Casual, Line, Roster, dates_from
from nrpwf.ward.rules import REST_RULES, RULE_LABELS, Rules
from nrpwf.ward.shifts import LEAVE, OFF, PAPER_SHIFTS, Duty, Shift
from nrpwf.ward.tidiness import lone_days, weekends_worked
from nrpwf.ward.ward import Emphasis, Ward

__all__ = [
    "DEFAULT_PROFILE",
    "LEAVE",
    "OFF",
    "PAPER_SHIFTS",
    "REST_RULES",
    "RULE_LABELS",
    "Band",
    "Bands",
    "Casual",
    "CoverRow",
    "Duty",
    "Emphasis",
    "Limit",
    "Line",
    "Need",
    "Nurse",
    "Request",
    "RequestType",
    "Roster",
    "Rules",
    "Shift",
    "Violation",
    "Ward",
    "check",
    "check_line",
    "dates_from",
    "lone_days",
    "staffing",
    "unmet_wishes",
    "weekends_worked",
]
