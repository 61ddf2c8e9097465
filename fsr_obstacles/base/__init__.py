"""Array types and argument checks that every other folder uses."""
