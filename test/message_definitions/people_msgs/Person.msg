string name
geometry_msgs/Point position
geometry_msgs/Point velocity
