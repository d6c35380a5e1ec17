"""The fatigue report on a roster, in each of its forms."""

from nrpwf.reporting.report.contents import Report, make_report
from nrpwf.reporting.report.data import report_csv, report_document
from nrpwf.reporting.report.sheets import report_sheets
from nrpwf.reporting.report.web_page import report_page

__all__ = ["Report", "make_report", "report_csv", "report_document", "report_page", "report_sheets"]
