import re
from io import BytesIO
from xml.etree.ElementTree import fromstring
from zipfile import ZipFile

import pytest

from nrpwf.excel import addin

INTERPRETERS = (r"C:\Users\Zoë O'Neill\R&D <1>\python.exe", "/Users/zoë/nrpwf/bin/python")


def parts_of(data):
    with ZipFile(BytesIO(data)) as package:
        assert package.testzip() is None
        return {name: package.read(name) for name in package.namelist()}


def settings_of(parts):
    """As the VBA reads them: from A1 down to the first gap, with names in capitals."""
    strings = ["".join(item.itertext()) for item in fromstring(parts["xl/sharedStrings.xml"])]
    cells = {
        cell.get("r"): strings[int(cell[0].text)] if cell.get("t") == "s" else cell[0].text == "1"
        for cell in fromstring(parts["xl/worksheets/sheet1.xml"]).iterfind(".//{*}c")
    }
    rows = range(1, sum(address.startswith("A") for address in cells) + 1)
    settings = {cells[f"A{row}"].upper(): cells.get(f"B{row}", "") for row in rows}
    assert len(settings) == len(rows), "the VBA fails on a repeated name"
    return settings


@pytest.fixture(scope="module")
def parts():
    return parts_of(addin.build(INTERPRETERS[0]))


def test_the_package_is_well_formed_and_its_vba_is_unchanged(parts):
    stock = parts_of((addin.XLWINGS_FOLDER / "quickstart_addin_ribbon.xlam").read_bytes())
    assert list(parts) == list(stock)
    assert parts["xl/vbaProject.bin"] == stock["xl/vbaProject.bin"]
    trees = {name: fromstring(data) for name, data in parts.items() if not name.endswith(".bin")}
    for folder, relations in (("", "_rels/.rels"), ("xl/", "xl/_rels/workbook.xml.rels")):
        assert {folder + each.get("Target") for each in trees[relations]} <= set(parts)


def test_the_ribbon_has_one_labelled_button_whose_callback_exists(parts, vba):
    ribbon = fromstring(parts["customUI/customUI.xml"])
    assert ribbon.tag == "{http://schemas.microsoft.com/office/2006/01/customui}customUI"
    (tab,) = ribbon.findall("{*}ribbon/{*}tabs/{*}tab")
    (button,) = tab.findall("{*}group/{*}button")
    assert tab.get("label") == "Fatigue roster"
    assert set(button.attrib) == {"id", "label", "size", "imageMso", "onAction", "screentip", "supertip"}
    assert all(0 < len(value) <= 1024 for value in button.attrib.values())
    module, callback = button.get("onAction").split(".")
    assert f"Sub {callback}(control As IRibbonControl)" in vba[module]


def test_the_settings_are_on_the_sheet_that_the_vba_reads(parts, vba):
    project = re.search(r'PROJECT_NAME As String = "(\w+)"', vba["xlwings"])[1]
    assert fromstring(parts["xl/workbook.xml"]).find(".//{*}sheet").get("name") == f"{project}.conf"


def test_no_setting_is_left_for_a_file_beside_the_workbook_to_give(parts, vba):
    asked = set(re.findall(r'GetConfig\("([^"]+)"', vba["xlwings"]))
    never_reached = {"INTERPRETER", "LICENSE_KEY", "UDF MODULES", "DEBUG UDFS"}
    assert set(settings_of(parts)) == asked - never_reached


@pytest.mark.parametrize("interpreter", INTERPRETERS)
def test_the_interpreter_is_set_as_it_is_spelt(interpreter):
    data = addin.build(interpreter)
    settings = settings_of(parts_of(data))
    assert (
        settings["INTERPRETER_WIN"]
        == settings["INTERPRETER_MAC"]
        == addin.interpreter_of(data)
        == interpreter
    )
    assert (settings["ADD_WORKBOOK_TO_PYTHONPATH"], settings["USE UDF SERVER"]) == ("false", False)
