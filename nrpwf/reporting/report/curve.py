"""A nurse's sleep drive over their sleep, commute and work, as geometry for strips of a fortnight each."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import numpy as np

from nrpwf.fatigue.assessment import ScoredLine
from nrpwf.fatigue.evaluation import Period, sleep_curve
from nrpwf.fatigue.kernel import Floats
from nrpwf.ward import Band, Ward, dates_from

STRIP_DAYS, DAY_WIDTH, HEIGHT = 14, 72, 130
_HOUR_WIDTH = DAY_WIDTH / 24
_USUAL_DRIVES = (-4, 8)
"""mV. The same scale for everyone, unless someone goes beyond it."""
_GRID_STEP = 2
_TENTHS = 10
"""Path coordinates are whole tenths of a pixel, which keeps a large report small."""


@dataclass(frozen=True)
class Peak:
    x: float
    y: float
    score: float
    band: Band


@dataclass(frozen=True)
class Strip:
    days: Sequence[date]
    drive: str
    sleep: str
    commute: str
    work: str
    """SVG paths, in tenths of a pixel."""
    peaks: Sequence[Peak]
    levels: Sequence[tuple[int, float]]
    """Each grid line's drive and height."""


def strips_of(ward: Ward, scored: ScoredLine, days: Sequence[date]) -> list[Strip]:
    nurse, origin = scored.nurse, datetime.combine(days[0], time())
    duties = [duty for duty in (*nurse.history, *scored.line.duties) if duty.day <= days[-1]]
    # A last night ends on the morning after.
    runs_over = any(duty.end.date() > days[-1] for duty in duties[-2:])
    shown = dates_from(days[0], len(days) + runs_over)
    later = [duty for duty in scored.line.duties if days[-1] < duty.day <= shown[-1] + timedelta(days=1)]
    curve = sleep_curve([*duties, *later], nurse.profile, ward.commute_of(nurse), shown[0], shown[-1])

    def x_of(moment: datetime) -> float:
        return (moment - origin).total_seconds() / 3600 * _HOUR_WIDTH

    xs, drives = np.array([x_of(moment) for moment in curve.times]), np.array(curve.drive)
    lowest = min(_USUAL_DRIVES[0], math.floor(drives.min()))
    highest = max(_USUAL_DRIVES[1], math.ceil(drives.max()) + 1)
    ys = (highest - drives) / (highest - lowest) * HEIGHT
    step = _GRID_STEP * math.ceil((highest - lowest) / 14)
    levels = [
        (level, round((highest - level) / (highest - lowest) * HEIGHT, 1))
        for level in range(math.ceil(lowest / step) * step, highest + 1, step)
    ]
    commute = timedelta(minutes=ward.commute_of(nurse))
    in_view = [duty for duty in (*duties, *later) if duty.end + commute > origin]
    work = [(duty.start, duty.end) for duty in in_view]
    away = [(start - commute, end + commute) for start, end in work]
    peaks = []
    for each in (each for each in scored.duties if days[0] <= each.duty.day <= days[-1]):
        first, last = np.searchsorted(
            xs, (x_of(each.duty.start - commute), x_of(each.duty.end + commute) + 0.01)
        )
        top = (
            min(first, len(xs) - 1) + int(np.argmin(ys[first:last]))
            if last > first
            else min(first, len(xs) - 1)
        )
        peaks.append(Peak(float(xs[top]), float(ys[top]), each.fatigue, ward.bands.of(each.fatigue)))

    def strip(first: int, last: int) -> Strip:
        left, right = first * DAY_WIDTH, last * DAY_WIDTH

        def bars(periods: Iterable[Period]) -> str:
            edges = ((max(x_of(start), left), min(x_of(end), right)) for start, end in periods)
            return "".join(
                f"M{(start - left) * _TENTHS:.0f} 0v{HEIGHT * _TENTHS}H{(end - left) * _TENTHS:.0f}V0z"
                for start, end in edges
                if start < end
            )

        own = [
            Peak(round(peak.x - left, 1), round(peak.y, 1), peak.score, peak.band)
            for peak in peaks
            if left < peak.x <= right
        ]
        drive = _line(xs - left, ys, right - left, [peak.x for peak in own])
        return Strip(shown[first:last], drive, bars(curve.sleeps), bars(away), bars(work), own, levels)

    bounds = [*range(0, len(days), STRIP_DAYS), len(shown)]
    return [strip(first, last) for first, last in pairwise(bounds)]


def _line(xs: Floats, ys: Floats, width: float, through: Sequence[float]) -> str:
    """A point every 40 minutes, and one on each duty's peak."""
    across = np.unique(np.concatenate((np.arange(0, width + 1, 2.0), through)))
    points = np.rint(np.column_stack((across, np.interp(across, xs, ys))) * _TENTHS).astype(int)
    steps = " ".join(map(str, np.diff(points, axis=0).ravel().tolist())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{steps}"
