"""Sheets as an .xlsx file: a new one, or added to a planner's own."""

from nrpwf.reporting.xlsx.writer import new_workbook

__all__ = ["new_workbook"]
