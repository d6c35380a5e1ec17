"""The ward workbook, and the Roster sheet of a planned one, read from grids."""

from nrpwf.reading.ward_book.book import WardBook, open_ward_book
from nrpwf.reading.ward_book.planned import has_roster, read_planned_roster
from nrpwf.reading.ward_book.sheets import is_ward_workbook, result_sheet_name
from nrpwf.reading.ward_book.ward import read_button, read_ward

__all__ = [
    "WardBook",
    "has_roster",
    "is_ward_workbook",
    "open_ward_book",
    "read_button",
    "read_planned_roster",
    "read_ward",
    "result_sheet_name",
]
