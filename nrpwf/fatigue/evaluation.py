"""Full roster evaluation (the paper's FRE): the true score of every duty."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache

import numpy as np

from nrpwf.fatigue import kernel
from nrpwf.fatigue.kernel import Floats
from nrpwf.fatigue.profiles import PROFILES, Biology
from nrpwf.ward import Duty

NEGLIGIBLE = 0.10
"""mV. The model's developer regards a smaller difference as irrelevant, as cited by the paper."""

_DAYS_TO_SETTLE = 120
_TRACE_ROWS_A_DAY = 24 * 60 + 8

Period = tuple[datetime, datetime]


@dataclass(frozen=True)
class SleepCurve:
    """The sleep drive in mV at uneven times, and when the model slept."""

    times: tuple[datetime, ...]
    drive: tuple[float, ...]
    sleeps: tuple[Period, ...]


def rested(biology: Biology, midnight: float = 0) -> Floats:
    """A person at a midnight, after months without work."""
    person = _rested(biology).copy()
    person[kernel.TIME] = midnight
    return person


@cache
def _rested(biology: Biology) -> Floats:
    person = kernel.new_person(*biology)
    kernel.advance(person, 24.0 * _DAYS_TO_SETTLE, False, kernel.NO_TRACE)
    return person


def score_duties(duties: Sequence[Duty], profile: int, commute_minutes: float) -> list[float]:
    """The highest sleep drive, in mV, from leaving home for each duty to getting home."""
    if not duties:
        return []
    leaves, returns = _hours_away(duties, duties[0].day, commute_minutes)
    scores: list[float] = score_absences(leaves, returns, PROFILES[profile].biology).tolist()
    return scores


def score_absences(leaves: Floats, returns: Floats, biology: Biology) -> Floats:
    """Score times away from home, given in hours from any midnight. They may overlap."""
    times, forced = _stretches(leaves, returns)
    peaks = kernel.peaks_between(rested(biology, times[0] // 24 * 24), times, forced, kernel.NO_TRACE)
    bounds = np.searchsorted(times, np.column_stack((leaves, returns)).ravel()) + 1
    scores: Floats = np.maximum.reduceat(np.append(peaks, 0), bounds)[::2]
    return scores


def sleep_curve(
    duties: Sequence[Duty], profile: int, commute_minutes: float, first: date, last: date
) -> SleepCurve:
    """From the first day's midnight to the end of the last day or duty. Earlier duties count as history."""
    leaves, returns = _hours_away(duties, first, commute_minutes)
    times, forced = _stretches(leaves, returns)
    times = np.append(times, max(24.0 * ((last - first).days + 1), returns.max(initial=0)))
    # Starting at the same midnight as the scores do, the curve takes the very same steps.
    midnight = times[0] // 24 * 24 if duties else 0.0
    person = rested(PROFILES[profile].biology, min(midnight, 0.0))
    trace = np.empty((int((times[-1] - person[kernel.TIME]) / 24 + 1) * _TRACE_ROWS_A_DAY + len(times), 3))
    kernel.advance(person, midnight, False, trace)
    traced = person[kernel.TRACED]
    person = rested(PROFILES[profile].biology, midnight)
    person[kernel.TRACED] = traced
    kernel.peaks_between(person, times, np.append(forced, False), trace)

    trace = trace[: int(person[kernel.TRACED])]
    hours, drive, awake = trace[trace[:, 0] > 0].T
    seconds = np.rint(np.append(0, hours) * 3600).astype("timedelta64[s]")
    moments = (np.datetime64(first, "s") + seconds).tolist()
    switches = np.flatnonzero(np.diff(awake, prepend=1, append=1)).reshape(-1, 2)
    sleeps = tuple((moments[onset], moments[end]) for onset, end in switches)
    return SleepCurve(tuple(moments[1:]), tuple(drive.tolist()), sleeps)


def _hours_away(duties: Sequence[Duty], origin: date, commute_minutes: float) -> tuple[Floats, Floats]:
    midnights = np.array([(duty.day - origin).days * 24.0 for duty in duties])
    starts = np.array([duty.shift.start_minute for duty in duties])
    ends = np.array([duty.shift.end_minute for duty in duties])
    return midnights + (starts - commute_minutes) / 60, midnights + (ends + commute_minutes) / 60


def _stretches(leaves: Floats, returns: Floats) -> tuple[Floats, np.typing.NDArray[np.bool_]]:
    """Every time of leaving or returning, and whether the stretch up to it is spent away from home."""
    times = np.unique(np.concatenate((leaves, returns)))
    return times, np.searchsorted(np.sort(leaves), times) > np.searchsorted(np.sort(returns), times)
