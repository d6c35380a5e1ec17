"""Plans a ward as a planner would: by the command, from a workbook."""

import json
import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measuring import run_command
from nrpwf.fatigue.assessment import Assessment, assess
from nrpwf.reporting.workbooks import ward_workbook
from nrpwf.ward import Ward
from nrpwf.workbook import open_ward_book
from nrpwf.workbook.samples import SAMPLES


class Planned(NamedTuple):
    seconds: float
    megabytes: float
    figures: dict[str, Any]
    """The command's JSON."""
    assessment: Assessment
    """Of the Roster sheet that it wrote."""


def plan(ward: Ward, seconds: float, *flags: object) -> Planned:
    _compile()
    return _plan(ward, seconds, *flags)


def keep_files(folder: Path, name: str, ward: Ward, planned: Planned) -> None:
    """Save a ward's workbook and its plan's JSON, so that another evaluator can check the roster."""
    (folder / f"{name}.xlsx").write_bytes(ward_workbook(ward))
    (folder / f"{name}.json").write_text(json.dumps(planned.figures), encoding="utf-8")


@cache
def _compile() -> None:
    """Once after installing, the first plan with points has to compile the search."""
    _plan(SAMPLES["uk"](), 8)


def _plan(ward: Ward, seconds: float, *flags: object) -> Planned:
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "ward.xlsx")
        book.write_bytes(ward_workbook(replace(ward, time_limit=seconds)))
        finished = run_command("plan", book, "-o", book, "--json", *flags)
        assessment = assess(*open_ward_book(book).planned())
    return Planned(finished.seconds, finished.megabytes, json.loads(finished.output), assessment)
