import re
import sys
import tempfile
import warnings
from pathlib import Path

import pytest
import xlwings as xw

from nrpwf.excel import addin
from tests.excel.engine import Engine, Excel


@pytest.fixture(scope="session")
def vba():
    """The source of each module in the built add-in."""
    with warnings.catch_warnings(action="ignore"):  # It uses pyparsing's old names.
        from oletools.olevba import VBA_Parser
    parser = VBA_Parser(addin.FILE_NAME, data=addin.build(sys.executable))
    return {Path(name).stem: code for _, _, name, code in parser.extract_macros()}


@pytest.fixture(scope="session")
def statement(vba):
    """The Python that the button runs, put together as its VBA does it."""
    source = vba["RibbonMyAddin"]
    assert 'mymodule = Left(ThisWorkbook.Name, (InStrRev(ThisWorkbook.Name, ".", -1' in source
    pieces = re.search(r"RunPython (.*)", source)[1].strip().split(" & ")
    command = "".join(
        Path(addin.FILE_NAME).stem if piece == "mymodule" else piece.strip('"') for piece in pieces
    )
    (before,) = re.findall(r'-c ""(import xlwings.utils;xlwings.utils.prepare_sys_path\()', vba["xlwings"])[
        :1
    ]
    return f'{before}"false;https://example.invalid/Ward 3.xlsx;{addin.FILE_NAME};;;;"); {command}'


@pytest.fixture
def open_excel(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))

    def start(data=None, **options):
        excel = Excel(data, **options)
        monkeypatch.setattr(xw.engines, "active", xw.Engine(impl=Engine(excel)))
        monkeypatch.setattr(xw.Book, "_mock_caller", excel.book, raising=False)
        return excel

    return start


@pytest.fixture
def press(statement, capfd, monkeypatch):
    """Presses the button, and checks what must hold after every press."""
    monkeypatch.setattr(sys, "path", list(sys.path))

    def run(excel, action=None):
        if action:
            row, _ = excel["Settings"].find("Button action")
            excel["Settings"].cells[row, 2].enter(str(action))
        exec(statement, {})
        assert (excel.screen_updating, excel.display_alerts, excel.status_bar) == (True, True, False)
        assert capfd.readouterr().err == ""

    return run
