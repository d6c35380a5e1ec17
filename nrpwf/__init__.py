"""Nurse rostering with fatigue modelling."""
