"""The guard node, which stands between a velocity command and the robot."""
