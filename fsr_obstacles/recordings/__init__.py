"""Track files and bags, and replaying and evaluating the predictor on them."""
