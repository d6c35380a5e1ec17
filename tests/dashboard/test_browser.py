"""The whole path, in real headless Chromium."""

import os
from contextlib import ExitStack
from dataclasses import replace

import pytest

from nrpwf.reporting.workbooks import ward_workbook
from nrpwf.ward import Nurse, check
from tests.dashboard.browsing import NoBrowserError, laptop_page, open_view, server, upload, wait_until_drawn
from tests.ward_books import WARD, opened

ODD_NAME = "<b>Ann</b> :smile:"


@pytest.fixture
def page():
    with ExitStack() as stack:
        try:
            opened_page = stack.enter_context(laptop_page())
        except NoBrowserError as error:
            (pytest.fail if os.environ.get("NRPWF_NEEDS_BROWSER") else pytest.skip)(str(error))
        yield opened_page


def press(page, label):
    page.get_by_role("button", name=label).click()


def download(page, label):
    with page.expect_download() as started:
        press(page, label)
    return started.value.path().read_bytes()


def test_a_ward_is_uploaded_edited_planned_looked_at_compared_and_downloaded(page, tmp_path):
    file, requests = tmp_path / "Ward 3.xlsx", []
    file.write_bytes(
        ward_workbook(replace(WARD, nurses=(Nurse(ODD_NAME, 1), *WARD.nurses[1:]), time_limit=6))
    )
    page.on("request", lambda request: requests.append(request.url))
    # The command's own settings must win over the user's.
    with server(tmp_path, STREAMLIT_SERVER_ADDRESS="localhost") as (address, log):
        assert f"server started on {address}" in log.read_text()
        page.goto(f"http://{address}")
        upload(page, file)

        under_the_last_name = {"x": 120, "y": 35 * 5.5}
        page.get_by_test_id("stDataFrame").first.click(position=under_the_last_name)
        page.locator("#portal textarea").fill("Eve")
        page.keyboard.press("Enter")
        press(page, "Apply changes")
        page.get_by_text("5 nurses").wait_for()
        wait_until_drawn(page, file.name)
        press(page, "Go to Plan")
        wait_until_drawn(page, "Plan")
        press(page, "Plan the roster")
        ward, roster = opened(download(page, "Download the workbook")).planned()
        assert [nurse.name for nurse in ward.nurses] == [ODD_NAME, "Bo", "Cy", "Di", "Eve"]
        assert check(ward, roster) == ()
        assert b"&lt;b&gt;Ann" in download(page, "Download the report")

        open_view(page, "Roster")
        assert ODD_NAME in page.locator(".ytick").all_text_contents()
        for view, words in (
            ("Nurse", "Asleep"),
            ("Profiles", "Night shifts"),
            ("About the scores", "clinical"),
        ):
            open_view(page, view)
            assert words in page.get_by_test_id("stMain").text_content()

        open_view(page, "What-if")
        page.get_by_label("Add nurses").fill("1")
        page.keyboard.press("Enter")
        page.get_by_text("1 scenario and the ward as it is").wait_for()
        press(page, "Compare")
        assert opened(download(page, "Download its roster")).planned() == (ward, roster)
        assert page.get_by_role("cell", name="+1 nurse").is_visible()

    assert "Traceback" not in log.read_text()
    assert [url for url in requests if address not in url] == []
    assert list((tmp_path / "home").iterdir()) == []
