import json
from dataclasses import dataclass
from datetime import datetime
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from nrpwf.cli import main
from nrpwf.planning.run import SearchRun
from nrpwf.reporting.roster_sheets import wall

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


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
