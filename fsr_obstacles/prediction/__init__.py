"""Motion models, their fitting and calibration, and the forecast that they give."""
