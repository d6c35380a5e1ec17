"""What the benchmarks share: running the command, and printing tables as the docs hold them."""

import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from typing import NamedTuple

# A process inherits its parent's peak memory, so a small one in between starts the command.
_WATCHER = """
import resource, subprocess, sys
status = subprocess.call(sys.argv[1:], stderr=subprocess.DEVNULL)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)
sys.exit(status)
"""


class Finished(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def run_command(*arguments: object, expected_status: int = 0) -> Finished:
    """The whole process, from start to exit. Linux and macOS only."""
    command = [sys.executable, "-m", "nrpwf", *map(str, arguments)]
    started = time.perf_counter()
    done = subprocess.run([sys.executable, "-S", "-c", _WATCHER, *command], capture_output=True)
    seconds = time.perf_counter() - started
    if done.returncode != expected_status:
        sys.exit(f"This failed: {' '.join(command)}")
    return Finished(seconds, int(done.stderr) / (2**20 if sys.platform == "darwin" else 2**10), done.stdout)


def print_table(title: str, headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Each row is printed as it arrives."""
    print(f"\n{title}\n\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}", flush=True)
    for row in rows:
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
