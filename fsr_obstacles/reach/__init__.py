"""The distribution of a future state, and what can be asked of it."""
