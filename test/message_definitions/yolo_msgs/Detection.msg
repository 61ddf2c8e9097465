string class_name
float64 score
string id
BoundingBox3D bbox3d
