"""Whether the three views agree on which of two rosters is the less tiring."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from nrpwf.fatigue.assessment import Assessment
from nrpwf.fatigue.known_risks import Risk
from nrpwf.fatigue.sleep_drive import NEGLIGIBLE
from nrpwf.fatigue.sleepiness import NEGLIGIBLE_SLEEPINESS
from nrpwf.ward.wording import listed


class Direction(StrEnum):
    LOWER = "lower"
    SAME = "no different"
    HIGHER = "higher"

    @classmethod
    def of(cls, change: float) -> "Direction":
        return cls.LOWER if change < 0 else cls.HIGHER if change > 0 else cls.SAME


@dataclass(frozen=True)
class Verdict:
    """How the second roster stands against the first."""

    fatigue: Direction
    sleepiness: Direction
    known_risks: Direction
    details: str
    """Each view's figures, in a sentence."""

    @property
    def agree(self) -> bool:
        return self.fatigue is self.sleepiness is self.known_risks

    @property
    def headline(self) -> str:
        """Short enough for a cell of a table."""
        if self.agree:
            return f"The three views agree: {self.fatigue}"
        risks = {Direction.LOWER: "fewer", Direction.HIGHER: "more"}.get(self.known_risks, "as many")
        scores = f"fatigue {self.fatigue}, sleepiness {self.sleepiness}"
        return f"The three views differ: {scores}, {risks} known risks"

    @property
    def sentence(self) -> str:
        agreement = "agree" if self.agree else "do not all agree"
        return f"The three views {agreement}. {self.details} {self._caution}".strip()

    @property
    def _caution(self) -> str:
        if self.fatigue is not Direction.LOWER:
            return ""
        if self.sleepiness is Direction.LOWER:
            return "Both scores are models' estimates, and neither measures safety."
        return "The fall in mV rests on one model alone, and does not show that the roster is safer."


@dataclass(frozen=True)
class _Scale:
    unit: str
    decimals: int
    negligible: float

    def change(self, before: float | None, after: float | None, noise: float = 0) -> float:
        """Between the figures as they are shown. 0 where it is too small to mean anything."""
        if before is None or after is None:
            return 0
        change = round(round(after, self.decimals) - round(before, self.decimals), self.decimals)
        return change if abs(change) >= self.negligible and abs(change) > noise else 0

    def words(self, changes: dict[str, float]) -> str:
        """0.80 mV lower at its peak and no different on average"""
        if not any(changes.values()):
            return Direction.SAME
        amounts = (
            f"{abs(change):.{self.decimals}f} {self.unit} " * bool(change) + f"{Direction.of(change)} {where}"
            for where, change in changes.items()
        )
        return listed(amounts)


_MV = _Scale("mV", 2, NEGLIGIBLE)
_KSS = _Scale("KSS", 1, NEGLIGIBLE_SLEEPINESS)


class Noise(NamedTuple):
    """For the two peaks and the count of known risks, a change that may be only the search's doing."""

    fatigue: float = 0
    sleepiness: float = 0
    known_risks: float = 0


_NO_NOISE = Noise()


def verdict(before: Assessment, after: Assessment, noise: Noise = _NO_NOISE) -> Verdict:
    """A model's direction is that of its peak, or of its mean where the peak is no different."""
    fatigue = {
        "at its peak": _MV.change(before.peak_fatigue, after.peak_fatigue, noise.fatigue),
        "in the mean of the nurses' peaks": _MV.change(before.mean_peak, after.mean_peak),
    }
    sleepiness = {
        "at its peak": _KSS.change(before.peak_sleepiness, after.peak_sleepiness, noise.sleepiness),
        "on average": _KSS.change(before.mean_sleepiness, after.mean_sleepiness),
    }
    was, now = before.risk_counts(), after.risk_counts()
    more_risks, risks = sum(now.values()) - sum(was.values()), _risk_words(was, now)
    if 0 < abs(more_risks) <= noise.known_risks:
        more_risks, risks = 0, f"{risks} That is within the search's noise."
    return Verdict(
        _direction(list(fatigue.values())),
        _direction(list(sleepiness.values())),
        Direction.of(more_risks),
        f"Fatigue is {_MV.words(fatigue)}. Sleepiness is {_KSS.words(sleepiness)}. {risks}",
    )


def _direction(changes: Sequence[float]) -> Direction:
    return Direction.of(next(filter(None, changes), 0))


def _risk_words(was: dict[Risk, int], now: dict[Risk, int]) -> str:
    """A kind that rises is named, even where the total does not."""
    before, after = sum(was.values()), sum(now.values())
    if before == after:
        words = f"Known risks stay at {after:,}"
    else:
        words = f"Known risks {'fall' if after < before else 'rise'} from {before:,} to {after:,}"
    risen = [
        f"{kind.label.lower()} ({was[kind]:,} to {now[kind]:,})" for kind in Risk if now[kind] > was[kind]
    ]
    return f"{words}, but rise for {listed(risen)}." if risen and after <= before else f"{words}."
