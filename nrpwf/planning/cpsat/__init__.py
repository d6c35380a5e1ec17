"""The CP-SAT side: variables, rules, costs, and how the solver is run."""
