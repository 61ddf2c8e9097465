"""The reading of trackers' messages as tracks, for the node and for bags.

Messages are read by field name only, so this needs no ROS.
"""

from fsr_obstacles.messages.reader import MessageReader
from fsr_obstacles.messages.settings import InputSettings
from fsr_obstacles.messages.transform import NoTransformError, Transform

__all__ = ["InputSettings", "MessageReader", "NoTransformError", "Transform"]
