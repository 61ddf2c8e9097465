string label
int16 label_id
float32 confidence
float32[3] position
float32[6] position_covariance
float32[3] velocity
float32[3] dimensions_3d
