uint8 CAR=1
uint8 BICYCLE=6
uint8 PEDESTRIAN=7
uint8 label
float32 probability
