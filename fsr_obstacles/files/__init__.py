"""Scenario files and model files, and the text and YAML reading beneath them."""
