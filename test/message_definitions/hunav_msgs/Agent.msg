int32 id
uint8 type
geometry_msgs/Pose position
geometry_msgs/Twist velocity
float32 radius
