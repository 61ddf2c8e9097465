"""Keep-out sets: the places that a robot must avoid, given a distribution and a body."""
