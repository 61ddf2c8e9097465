"""The paper's unicycle as a model for live tracks. docs/live-sets.md has the argument."""
