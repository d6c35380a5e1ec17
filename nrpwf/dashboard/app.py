"""The frame around every view."""

import sys
from pathlib import Path

import streamlit as st
from starlette.formparsers import MultiPartParser

from nrpwf.dashboard import blocks, progress
from nrpwf.dashboard.navigation import View
from nrpwf.dashboard.visit import Visit, current_visit
from nrpwf.errors import NrpwfError


def main(file: Path | None = None) -> None:
    """Each new visitor starts with their own copy of `file`."""
    # Streamlit's web server would otherwise pass an upload of over 1 MB through a temporary file.
    MultiPartParser.spool_max_size = sys.maxsize
    st.set_page_config(page_title="Fatigue roster", layout="wide")
    st.html(Path(__file__).with_name("style.css"))
    page = st.navigation([st.Page(view.script, title=view.value) for view in View], position="top")
    try:
        visit = current_visit(file)
        visit.collect()
        _remind(visit, View(page.title))
        page.run()
    except NrpwfError as error:
        blocks.problem(error)


def _remind(visit: Visit, view: View) -> None:
    # A place of its own, so that the view below is not drawn afresh when the reminder comes and goes.
    with st.container(key="reminder"):
        if visit.planning and visit.planning.running and view is not View.PLAN:
            progress.reminder(visit.planning, "A roster is being planned.")
        if visit.comparing and visit.comparing.running and view is not View.WHAT_IF:
            progress.reminder(visit.comparing, "What-ifs are being planned.")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
