"""The rules, the planner, the watch and the engine that runs them."""
