"""Convex bodies, polytopes and rasters."""
