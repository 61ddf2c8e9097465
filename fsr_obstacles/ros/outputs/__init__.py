"""A forecast as messages for planners and for RViz. Those for Nav2 are in `nav2`."""
