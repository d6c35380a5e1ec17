"""The ward's input sheets, to edit on the page."""

from collections.abc import Iterator
from datetime import date

import pandas as pd
import streamlit as st

from nrpwf.dashboard import blocks
from nrpwf.dashboard.editing import Edit, InputTable, input_tables, settings_edit
from nrpwf.dashboard.visit import Visit
from nrpwf.errors import InputError
from nrpwf.reading.values import text
from nrpwf.reading.ward_book import WardBook
from nrpwf.reporting.sheet import Value
from nrpwf.ward import Ward
from nrpwf.workbook_format import (
    COLUMNS,
    PERIOD_SETTINGS,
    RULE_SETTINGS,
    SCORE_SETTINGS,
    SEARCH_SETTINGS,
    Kind,
    Setting,
)

_SETTINGS = {
    "This roster": PERIOD_SETTINGS,
    "Rules (type off to drop one)": RULE_SETTINGS,
    "Planning": SEARCH_SETTINGS,
    "Fatigue scores": SCORE_SETTINGS,
}
_ACROSS = 4
_TABLE_HELP = (
    "Double-click a cell to change it. Add a row at the bottom. To remove one, tick it on the left and press "
    "Delete. Hover over a heading for help."
)


def edit_ward(visit: Visit, book: WardBook) -> None:
    tables = input_tables(book)
    names = ["Nurses", "Coverage", "Settings", "Shifts", "Requests"]
    names += ["History"] if tables["History"].rows else []
    with st.form(visit.key("ward"), enter_to_submit=False):
        edits: list[Edit] = []
        for name, tab in zip(names, st.tabs(names), strict=True):
            with tab:
                edits += _settings(visit, book.ward) if name == "Settings" else _table(visit, tables[name])
        with st.container(horizontal=True, vertical_alignment="center"):
            wanted = st.form_submit_button("Apply changes", disabled=visit.busy)
            blocks.note("Changes count once they are applied. Your own file stays as it is.")
        if wanted and edits:
            try:
                visit.edit(edits)
            except InputError as error:
                blocks.problem(error)
            else:
                st.rerun()
        elif wanted:
            blocks.notice("Nothing has been changed.")


def _table(visit: Visit, table: InputTable) -> Iterator[Edit]:
    name, first_row = table.blank.name, table.rows_above + 2
    ids = [str(at) for at in range(len(table.headings))]
    # Numbered as in the workbook, so that a message about Nurses!B7 means row 7 here too.
    numbers = pd.RangeIndex(first_row, first_row + len(table.rows), name="Row")
    hints = [check.hint for check in table.blank.validations[: len(COLUMNS[name])]]
    hints += [""] * (len(ids) - len(hints))
    columns = {
        at: st.column_config.TextColumn(text(heading) or " ", help=hint or None)
        for at, heading, hint in zip(ids, table.headings, hints, strict=True)
    }
    typed = st.data_editor(
        pd.DataFrame(table.texts, numbers, ids, dtype="string"),
        column_config={**columns, "_index": st.column_config.NumberColumn("Row", width=50, disabled=True)},
        num_rows="dynamic",
        hide_index=False,
        placeholder="",
        key=visit.key(name),
    )
    blocks.note(_TABLE_HELP)
    by_number = dict(zip(typed.index, typed.fillna("").to_numpy().tolist(), strict=True))
    # A row that was removed keeps its number, blank, until the rest have been checked.
    rows = [by_number.pop(number, [""] * len(ids)) for number in numbers] + list(by_number.values())
    if rows != table.texts:
        yield table.edit(rows)


def _settings(visit: Visit, ward: Ward) -> Iterator[Edit]:
    changed = {}
    for heading, settings in _SETTINGS.items():
        st.markdown(f"**{heading}**")
        for first in range(0, len(settings), _ACROSS):
            for column, setting in zip(st.columns(_ACROSS), settings[first : first + _ACROSS], strict=False):
                with column:
                    typed = _setting(setting, setting.shown(ward), visit.key(setting.field))
                if text(typed) != text(setting.shown(ward)):
                    changed[setting.label] = typed
    if changed:
        yield settings_edit(ward, changed)


def _setting(setting: Setting, value: Value, key: str) -> Value:
    label, note = setting.label, setting.note
    if isinstance(value, date):
        return st.date_input(label, value, key=key, help=note, format="DD/MM/YYYY")
    if choices := ["Yes", "No"] if setting.kind is Kind.YES_NO else [*map(str, setting.choices)]:
        return st.selectbox(label, choices, choices.index(str(value)), key=key, help=note)
    return st.text_input(label, text(value), key=key, help=note)
