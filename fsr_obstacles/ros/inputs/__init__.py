"""What the node hears: tracks and transforms."""
