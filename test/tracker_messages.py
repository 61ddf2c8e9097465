"""Stock tracker messages for tests. A stamp of zero means the time of receipt."""

import math

from builtin_interfaces.msg import Time
from geometry_msgs.msg import Point, Pose, Quaternion, Vector3
from nav_msgs.msg import Odometry
from std_msgs.msg import Header
from visualization_msgs.msg import Marker


def header(stamp=0.0, frame="odom"):
    sec, nanosec = divmod(round(stamp * 1e9), 10**9)
    return Header(stamp=Time(sec=sec, nanosec=nanosec), frame_id=frame)


def point(x, y, z=0.0):
    return Point(x=float(x), y=float(y), z=float(z))


def vector(x, y, z=0.0):
    return Vector3(x=float(x), y=float(y), z=float(z))


def pose(x, y, yaw=0.0):
    turn = Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    return Pose(position=point(x, y), orientation=turn)


def odometry(id, x, y, vx=0.0, vy=0.0, *, stamp=0.0, frame="odom", yaw=0.0):
    """(vx, vy) is along the body's axes, as the message defines it."""
    message = Odometry(header=header(stamp, frame), child_frame_id=id)
    message.pose.pose = pose(x, y, yaw)
    message.twist.twist.linear = vector(vx, vy)
    return message


def marker(id, x, y, *, size=(0.5, 0.5, 1.7), stamp=0.0, frame="odom", yaw=0.0, **fields):
    fields = {"type": Marker.CYLINDER, **fields}
    return Marker(
        header=header(stamp, frame), id=id, pose=pose(x, y, yaw), scale=vector(*size), **fields
    )
