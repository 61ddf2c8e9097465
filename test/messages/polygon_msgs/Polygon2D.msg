Point2D[] points
