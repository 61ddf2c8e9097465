"""Recordings: track files and bags, and the predictor's replay and evaluation on them."""
