import os
import sys
from pathlib import Path

import pytest

from nrpwf.cli import terminal
from nrpwf.reporting.workbooks import ward_workbook
from tests.ward_books import WARD


def test_a_name_cannot_send_escape_codes_to_the_terminal(capsys):
    terminal.say_table(["Name"], [["\x1b[2J[bold]Ann\x07"]])
    assert capsys.readouterr().out == "Name\n[2J[bold]Ann\n"


def test_a_wide_table_is_split_and_wrapped_to_fit(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "32")
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    terminal.say_table(["Name", "Nights", "Why"], [["Ann", "4", "Fewer nights than their share, as asked."]])
    assert capsys.readouterr().out.splitlines() == [
        *("Name  Nights", "Ann   4", ""),
        *("Name  Why", "Ann   Fewer nights than their", "      share, as asked."),
    ]


@pytest.fixture
def broken_pipe():
    reading, writing = os.pipe()
    os.close(reading)
    with os.fdopen(writing, "w") as stream:
        yield stream


@pytest.mark.parametrize("name", ["stdout", "stderr"])
@pytest.mark.parametrize("is_closed", [True, False])
def test_a_plan_is_written_when_nobody_reads_a_stream(nrpwf, broken_pipe, name, is_closed):
    Path("ward.xlsx").write_bytes(ward_workbook(WARD))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, name, None if is_closed else broken_pipe)
        run = nrpwf("plan", "ward.xlsx", "--method", "rules", "--time-limit", 1)
    assert run.status == 0
    assert Path("ward-planned.xlsx").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="needs a device that is always full")
@pytest.mark.parametrize(("name", "status"), [("stdout", 2), ("stderr", 0)])
def test_a_full_disk_is_an_error_only_for_the_result(nrpwf, name, status):
    Path("ward.xlsx").write_bytes(ward_workbook(WARD))
    with Path("/dev/full").open("w") as full, pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, name, full)
        run = nrpwf("plan", "ward.xlsx", "--method", "rules", "--time-limit", 1, "--json")
    assert run.status == status
    assert ("The result could not be printed: No space left" in run.err) == (name == "stdout")
    assert Path("ward-planned.xlsx").exists()


def test_a_crash_has_an_exit_status_of_its_own(nrpwf, monkeypatch):
    monkeypatch.setattr(terminal, "announce", lambda *_, **__: 1 / 0)
    run = nrpwf("template")
    assert run.status == 5
    assert "ZeroDivisionError" in run.err
