import os

# Workers that run side by side share a parent, so each gets a ROS domain of its own.
_WORKER = os.environ.get("PYTEST_XDIST_WORKER")
_NUMBER = os.getppid() + int(_WORKER.removeprefix("gw")) if _WORKER else os.getpid()
os.environ["ROS_DOMAIN_ID"] = str(1 + _NUMBER % 100)
os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
