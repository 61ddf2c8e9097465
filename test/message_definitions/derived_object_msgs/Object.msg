uint32 id
geometry_msgs/Pose pose
geometry_msgs/Twist twist
shape_msgs/SolidPrimitive shape
uint8 classification
