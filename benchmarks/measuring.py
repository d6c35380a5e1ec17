"""What the benchmarks share: running the command, and printing tables as the docs hold them."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from tempfile import TemporaryFile
from typing import NamedTuple


class Finished(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run_command(*arguments: object, expected_status: int = 0) -> Finished:
    """The whole process, from start to exit. Linux and macOS only."""
    command = [sys.executable, "-m", "nrpwf", *map(str, arguments)]
    with TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if os.waitstatus_to_exitcode(status) != expected_status:
            sys.exit(f"This failed: {' '.join(command)}")
        output.seek(0)
        return Finished(
            seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), output.read()
        )


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row is printed as it arrives."""
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
