"""The stages of planning. `auto.py` and `paper.py` put them in order."""
