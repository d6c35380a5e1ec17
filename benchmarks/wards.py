"""The 20 benchmark wards: the paper's 30 nurses, 42 days and cover, with profiles drawn at random."""

import csv
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from threading import Event

from nrpwf.planning.planner import plan_roster
from nrpwf.planning.results import Plan, Progress
from nrpwf.ward import CoverRow, Nurse, Ward

MONDAY = date(2027, 2, 1)


@dataclass(frozen=True)
class Listed:
    """A ward, and the best table peak that an earlier prototype found for it."""

    number: int
    profiles: tuple[int, ...]
    table_peak: float
    proven: bool


def listed_wards() -> list[Listed]:
    with Path(__file__).with_name("benchmark_wards.csv").open(encoding="utf-8") as file:
        return [
            Listed(
                int(row["ward"]),
                tuple(map(int, row["profiles_of_30_nurses"].split())),
                float(row["best_table_peak"]),
                row["proven_optimal"] == "yes",
            )
            for row in csv.DictReader(file)
        ]


def ward_of(profiles: Sequence[int], copies: int = 1, weeks: int = 6) -> Ward:
    nurses = tuple(Nurse(f"Nurse {n}", profile) for n, profile in enumerate([*profiles] * copies, start=1))
    cover = tuple(CoverRow(code, (count * copies,) * 7) for code, count in (("D", 7), ("E", 5), ("N", 5)))
    return Ward(MONDAY, nurses, cover, days=7 * weeks)


def peak_only(ward: Ward) -> Plan:
    """`auto`, stopped as soon as the peak is settled."""
    stop = Event()

    def stop_once_settled(progress: Progress) -> None:
        if progress.stage.startswith(("Finding what holds", "Meeting", "Tidying")):
            stop.set()

    return plan_roster(ward, on_progress=stop_once_settled, stop=stop)
