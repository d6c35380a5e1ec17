"""What-if: choose scenarios, watch them arrive, and compare them."""

from collections.abc import Sequence

import streamlit as st

from nrpwf.dashboard import blocks, downloads, progress, summary
from nrpwf.dashboard.background import Job
from nrpwf.dashboard.charts.comparison import comparison_chart
from nrpwf.dashboard.navigation import needed_book
from nrpwf.dashboard.scenario_form import chosen_questions
from nrpwf.dashboard.visit import Visit, current_visit
from nrpwf.errors import InputError
from nrpwf.planning.results import Outcome
from nrpwf.reading.ward_book import WardBook
from nrpwf.reporting.what_if_sheet import PROVEN_MEANS, remarks, verdict
from nrpwf.ward import Band
from nrpwf.wording import counted
from nrpwf.workbook_format import MAX_SECONDS

_HEADER = (
    *("Scenario", "Against the ward as it is", "Peak, mV", "Mean of peaks, mV", "Nurses"),
    *(f"{band} duties" for band in Band),
    *("Paid hours", "Casual shifts", "Proven"),
)
_STOPPED = "Stopped early. The last scenario had less time than the others, so its peak may be too high."


def show(visit: Visit) -> None:
    blocks.heading("What if?", summary.ward_line(visit.book.ward) if visit.book else "")
    book, job = needed_book(visit), visit.comparing
    if job and job.running:
        _live(job)
        return
    if job and job.error:
        blocks.problem(job.error)
    if job and job.items:
        if job.stop.is_set():
            blocks.notice(_STOPPED, tone="warning")
        _comparison(job.items)
        _downloads(visit, book, job.items)
        blocks.section("Ask something else", "The answers take the place of those above.")
    else:
        blocks.say("Each choice is a scenario of its own: planned afresh, and set against the ward as it is.")
    _ask(visit, book)


def _ask(visit: Visit, book: WardBook) -> None:
    questions = chosen_questions(book.ward, visit.key)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual, key = max(book.ward.time_limit / 2, 1.0), visit.key("what-if-seconds")
        seconds = st.number_input(
            "Seconds for each",
            1.0,
            float(MAX_SECONDS),
            usual,
            5.0,
            "%g",
            key,
            width=200,
            persist_state="session",
        )
        wanted = st.button("Compare", type="primary", disabled=visit.busy)
    try:
        scenarios = questions.scenarios(book.ward)
    except InputError as error:
        blocks.notice(error.headline, tone="bad" if wanted else "info")
        return
    if not scenarios:
        blocks.notice("Choose at least one scenario.")
        return
    longest = (len(scenarios) + 1) * seconds
    wait = counted(round(longest), "second") if longest < 120 else counted(round(longest / 60), "minute")
    blocks.note(f"{counted(len(scenarios), 'scenario')} and the ward as it is: up to about {wait}.")
    if wanted:
        visit.compare(scenarios, seconds)
        st.rerun()


@st.fragment(run_every=progress.POLL_SECONDS)
def _live(job: Job[Outcome]) -> None:
    progress.status(job, "Stop and keep those so far")
    if outcomes := list(job.items):
        _comparison(outcomes)


def _comparison(outcomes: Sequence[Outcome]) -> None:
    blocks.chart(comparison_chart(outcomes), "The peak fatigue of each scenario")
    blocks.table(_HEADER, map(_row, outcomes), range(2, len(_HEADER)))
    for remark in remarks(outcomes):
        headline, *rest = remark.splitlines()
        blocks.notice(headline, "\n".join(rest), tone="warning")
    blocks.note(f"A difference under 0.10 mV is no difference. {PROVEN_MEANS}")


def _row(outcome: Outcome) -> Sequence[object]:
    label, ward = outcome.scenario.label, outcome.scenario.ward
    if outcome.plan is None:
        return label, verdict(outcome), "", "", len(ward.nurses), *[""] * (len(_HEADER) - 5)
    assessment = outcome.plan.assessment
    return (
        label,
        verdict(outcome),
        blocks.score(assessment.peak_fatigue, ward.bands),
        "" if assessment.mean_peak is None else f"{assessment.mean_peak:.2f}",
        len(ward.nurses),
        *(f"{duties:,}" for duties in assessment.duties_by_band().values()),
        f"{assessment.paid_hours:,.0f}",
        len(assessment.roster.casuals),
        "Yes" if outcome.status == "optimal" else "No",
    )


def _downloads(visit: Visit, book: WardBook, outcomes: Sequence[Outcome]) -> None:
    plans = {outcome.scenario.label: outcome.plan for outcome in outcomes if outcome.plan}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = downloads.file_name(visit.name, "what-if", book)
        downloads.button(
            "Download the comparison", lambda: downloads.comparison_workbook(book, outcomes), name
        )
        if plans:
            st.space("medium")
            label = st.selectbox("The roster of one scenario", plans, width=360)
            name = downloads.file_name(visit.name, downloads.ending_for(label))
            downloads.button("Download its roster", lambda: downloads.scenario_workbook(plans[label]), name)


if __name__ == "__main__":
    show(current_visit())
