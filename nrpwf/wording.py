"""Dates, counts and lists as a planner would write them."""

from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches


def long_date(day: date) -> str:
    """Saturday 13 March"""
    return f"{day:%A} {day.day} {day:%B}"


def short_date(day: date) -> str:
    """Sat 13 Mar"""
    return f"{day:%a} {day.day} {day:%b}"


def counted(number: float, noun: str, plural: str = "") -> str:
    """1 nurse, 2 nurses, 7.5 hours"""
    return f"{round(number, 2):,g} {noun if number == 1 else plural or noun + 's'}"


def listed(words: Iterable[str], conjunction: str = "and") -> str:
    """D, E and N"""
    *first, last = list(words) or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def suggestion(typed: str, names: Iterable[str]) -> str:
    """A sentence to add to a message, or nothing if no name is near."""
    by_key = {name.casefold(): name for name in names}
    nearest = get_close_matches(typed.casefold(), by_key, n=1, cutoff=0.5)
    return f" Did you mean {by_key[nearest[0]]}?" if nearest else ""
