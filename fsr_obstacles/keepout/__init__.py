"""From a position law and a body to the places that a robot must avoid."""
