"""The names that the demo's processes share. Its robot uses no topic of a real robot or of Nav2."""

READY = "Playing"  # logged once the fixed frame is published
ROBOT = "demo_robot"
# For the two nodes and RViz. Each target is relative to the demo's namespace.
REMAPPINGS = {
    **{name: f"{ROBOT}/{name}" for name in ("cmd_vel_smoothed", "cmd_vel_guarded", "odom", "plan")},
    **{f"/{name}": f"{ROBOT}/{name}" for name in ("clock", "tf", "tf_static", "diagnostics")},
    "local_costmap/costmap": f"{ROBOT}/costmap",
    "map": f"{ROBOT}/map",
}
