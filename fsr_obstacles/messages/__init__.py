"""From trackers' messages to tracks, for the node and for bags.

Messages are read by field name only, so this needs no ROS.
"""

from fsr_obstacles.messages.reader import MESSAGE_TYPES, MessageReader
from fsr_obstacles.messages.transform import NoTransformError, Transform

__all__ = ["MESSAGE_TYPES", "MessageReader", "NoTransformError", "Transform"]
