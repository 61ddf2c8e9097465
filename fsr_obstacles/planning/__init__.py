"""What planners consume: zones, costs and the guard's decision. No ROS."""
