"""Noise distributions, switched systems and the obstacles that follow them."""
