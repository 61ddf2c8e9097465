"""A simulated crowd, a player for tracks, and the run behind `make demo`."""
