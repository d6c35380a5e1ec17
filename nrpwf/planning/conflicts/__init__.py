"""Why a ward is impossible, in a planner's words."""
