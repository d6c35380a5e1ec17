"""The searches. Every module but `results`, `scenarios` and `stand_in` may load OR-Tools."""
