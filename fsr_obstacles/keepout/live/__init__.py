"""Sets and risk for thousands of live predictions at once. docs/live-sets.md has the argument."""
