import gc
import json
from dataclasses import dataclass, replace
from datetime import datetime
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings
from openpyxl.worksheet.merge import MergedCellRange

from nrpwf.cli import main
from nrpwf.planning.parameters import POLISH
from nrpwf.planning.preparing import prepare
from nrpwf.planning.run import SearchRun
from nrpwf.planning.search import polish
from nrpwf.reporting.roster_sheets import wall

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")
# Workbooks and XML are made of many small objects, which the collector would otherwise keep going over.
gc.set_threshold(100_000)


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Compile before the workers start, or each of them would do it."""
    if session.config.getoption("numprocesses", None):
        prepare(lambda _: None, lambda: False)


@pytest.fixture(autouse=True, scope="session")
def brief_tidying():
    """Tidying is the longest stage, and the tests' wards are small enough to do with a quarter of it."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(polish, "POLISH", replace(POLISH, tidying_effort=POLISH.tidying_effort // 4))
        yield


@pytest.fixture(autouse=True, scope="session")
def repeatable_searches():
    """Every search in this process counts work in place of seconds, so no test depends on the machine."""
    start = SearchRun.start
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            SearchRun, "start", lambda *given, **named: start(*given, **named | {"repeatable": True})
        )
        yield start


@pytest.fixture(autouse=True, scope="session")
def one_time_on_the_wall_sheet():
    """The sheet says when it was made, so two copies would differ if the minute changed between them."""
    started = datetime.now()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(wall, "datetime", SimpleNamespace(now=lambda: started))
        yield


@pytest.fixture(autouse=True, scope="session")
def no_borders_for_merged_cells():
    """Working them out takes nearly half of openpyxl's time to load a result, and no test reads them."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(MergedCellRange, "format", lambda _: None)
        yield


@pytest.fixture
def real_time(repeatable_searches, monkeypatch):
    """Lets searches read the time and use every core, as they do by default."""
    monkeypatch.setattr(SearchRun, "start", repeatable_searches)


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def document(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def nrpwf(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([str(argument) for argument in arguments])
        return Run(stopped.value.code, *capsys.readouterr())

    return run
