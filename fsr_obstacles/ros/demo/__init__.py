"""A simulated hall with a robot in it, a player for tracks, and the run behind `make demo`."""
