"""Live tracks: checking, filtering, motion models, fitting and calibration."""
