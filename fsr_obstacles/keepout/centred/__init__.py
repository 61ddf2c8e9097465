"""Sets and risk for thousands of Gaussian mixtures at once, where the modes share a mean.

This is method `tight` for live tracks. The argument is in docs/live-sets.md.
"""
