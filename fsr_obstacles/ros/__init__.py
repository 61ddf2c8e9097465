"""The ROS 2 nodes and the demo. Nothing outside this folder imports ROS."""
