"""Finds, repairs and compares rosters. `planner`, `repair`, `stand_in` and `what_if` are the ways in."""
