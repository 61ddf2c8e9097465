"""What Nav2 reads: the local grid, the global mask and the Collision Monitor's polygons."""
