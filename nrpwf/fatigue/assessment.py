"""A roster with its true scores and broken rules: what every report is made from."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import fmean

from nrpwf.fatigue.evaluation import SleepCurve, score_duties, sleep_curve
from nrpwf.ward import Band, Duty, Line, Nurse, Request, Roster, Violation, Ward, check, unmet_wishes


@dataclass(frozen=True)
class ScoredDuty:
    nurse: str
    duty: Duty
    fatigue: float
    """mV."""


@dataclass(frozen=True)
class ScoredLine:
    nurse: Nurse
    line: Line
    duties: tuple[ScoredDuty, ...]

    @property
    def peak(self) -> float | None:
        """None for a nurse with no duty."""
        return max((scored.fatigue for scored in self.duties), default=None)


@dataclass(frozen=True)
class Assessment:
    ward: Ward
    roster: Roster
    lines: tuple[ScoredLine, ...]
    """In the order of the ward's nurses."""
    violations: tuple[Violation, ...]
    unmet_requests: tuple[Request, ...]
    warnings: tuple[str, ...]

    @property
    def peak_fatigue(self) -> float | None:
        """The highest true score. None for a roster with no duty."""
        return max(self._own_peaks(), default=None)

    @property
    def mean_peak(self) -> float | None:
        """The mean of the nurses' own peaks, among those who work."""
        peaks = self._own_peaks()
        return fmean(peaks) if peaks else None

    @property
    def paid_hours(self) -> float:
        """The ward's own nurses, without casuals."""
        return sum(scored.line.paid_hours for scored in self.lines)

    def worst_duties(self) -> list[ScoredDuty]:
        """Every duty, the most tiring first."""
        return sorted((duty for line in self.lines for duty in line.duties), key=lambda duty: -duty.fatigue)

    def duties_by_band(self) -> dict[Band, int]:
        counts = Counter(self.ward.bands.of(duty.fatigue) for line in self.lines for duty in line.duties)
        return {band: counts[band] for band in Band}

    def _own_peaks(self) -> list[float]:
        return [peak for line in self.lines if (peak := line.peak) is not None]


def assess(ward: Ward, roster: Roster, warnings: Iterable[str] = ()) -> Assessment:
    """Score and audit a roster. The ward gives the period and the people."""
    if (roster.start, roster.days) != (ward.start, ward.days):
        raise ValueError("The roster and the ward must cover the same dates.")
    if strangers := {line.name for line in roster.lines} - {nurse.name for nurse in ward.nurses}:
        raise ValueError(f"On the roster but not in the ward: {', '.join(sorted(strangers))}.")
    lines = tuple(score_line(ward, nurse, roster.line(nurse.name)) for nurse in ward.nurses)
    all_warnings = (*ward.warnings, *warnings)
    return Assessment(ward, roster, lines, check(ward, roster), unmet_wishes(ward, roster), all_warnings)


def score_line(ward: Ward, nurse: Nurse, line: Line) -> ScoredLine:
    """The nurse's history is simulated too, and left out of the result."""
    scores = score_duties((*nurse.history, *line.duties), nurse.profile, ward.commute_of(nurse))
    pairs = zip(line.duties, scores[len(nurse.history) :], strict=True)
    return ScoredLine(nurse, line, tuple(ScoredDuty(nurse.name, duty, score) for duty, score in pairs))


def curve_of(ward: Ward, nurse: Nurse, line: Line) -> SleepCurve:
    duties = (*nurse.history, *line.duties)
    return sleep_curve(duties, nurse.profile, ward.commute_of(nurse), ward.start, ward.dates[-1])
