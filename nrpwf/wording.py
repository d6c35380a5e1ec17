"""Dates, counts and lists as a planner would write them."""

from collections.abc import Iterable
from datetime import date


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
