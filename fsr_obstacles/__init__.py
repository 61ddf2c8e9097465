"""Keep-out sets for moving obstacles, by forward stochastic reachability."""
