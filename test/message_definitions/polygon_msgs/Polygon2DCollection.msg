std_msgs/Header header
Polygon2D[] polygons
