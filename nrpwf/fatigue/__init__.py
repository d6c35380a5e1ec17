"""The sleep model. numba loads with `evaluation`, `table` or `assessment`, and not with `profiles`."""
