"""The node's inputs: tracks and transforms."""
