"""The benchmarks are too slow to run here, but a rename must not leave one unable to start."""

import importlib
import pkgutil
import sys

import pytest

import benchmarks


@pytest.mark.skipif(sys.platform == "win32", reason="They measure memory as Linux and macOS do.")
def test_every_benchmark_can_be_imported():
    names = [each.name for each in pkgutil.iter_modules(benchmarks.__path__, "benchmarks.")]
    runnable = [name for name in names if hasattr(importlib.import_module(name), "main")]
    assert "benchmarks.sizes" in runnable
