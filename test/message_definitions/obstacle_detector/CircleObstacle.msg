uint64 uid
geometry_msgs/Point center
geometry_msgs/Vector3 velocity
float64 true_radius
string semclass
