std_msgs/Header header
SegmentObstacle[] segments
CircleObstacle[] circles
