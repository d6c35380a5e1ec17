"""One press of the ribbon button, from start to finish."""

import sys
import tempfile
from hashlib import sha256
from pathlib import Path

import xlwings as xw
from filelock import FileLock, Timeout

from nrpwf.errors import Fault, NrpwfError
from nrpwf.excel import messages
from nrpwf.excel.actions import results_for
from nrpwf.excel.reading import is_empty, read_grids
from nrpwf.excel.status_bar import StatusBar, status_bar
from nrpwf.excel.writing import write_results, write_template
from nrpwf.reporting.workbooks import ward_sheets


def press() -> None:
    book = _calling_book()
    # The system lets go of the lock when the process ends, so a crash cannot leave the button dead.
    name = sha256(book.name.encode(errors="replace")).hexdigest()[:16]
    lock = FileLock(Path(tempfile.gettempdir(), f"nrpwf-{name}.lock"), timeout=0)
    try:
        with lock, status_bar(book.app) as bar:
            _run_and_report(book, bar)
    except Timeout:
        # Not a message box: it would hold up the first run's calls.
        StatusBar(book.app).say("already running on this workbook. Please wait.")


def _calling_book() -> xw.Book:
    """Book.caller cuts a workbook's name at its first equals sign."""
    name = next((argument.removeprefix("--wb=") for argument in sys.argv if argument.startswith("--wb=")), "")
    named = [book for app in xw.apps for book in app.books if book.name == name] if "=" in name else []
    return named[0] if len(named) == 1 else xw.Book.caller()


def _run_and_report(book: xw.Book, bar: StatusBar) -> None:
    try:
        refused = _run(book, bar)
    except Exception as error:
        _report(book, error)
    else:
        if refused:
            messages.show_refusals(book, refused)
        else:
            messages.clear_messages(book)


def _run(book: xw.Book, bar: StatusBar) -> list[Fault]:
    bar.say("Reading the workbook")
    grids = read_grids(book)
    if not any(grid.rows for grid in grids) and is_empty(book):
        bar.say("Setting up the template")
        return write_template(book, ward_sheets())
    results = results_for(book.name, grids, bar.show)
    bar.say("Writing the results")
    return write_results(book, results)


def _report(book: xw.Book, error: Exception) -> None:
    try:
        if isinstance(error, NrpwfError):
            messages.show_error(book, error)
        else:
            messages.show_failure(book, error)
    except Exception:
        # The add-in shows standard error in a box.
        advice = (
            "Unprotect the workbook (Review, Protect Workbook), finish typing in any cell, and try again."
        )
        sys.exit(f"{error}\n\nThe Messages sheet could not be written either. {advice}")
