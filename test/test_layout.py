import ast
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "fsr_obstacles"
# Each may import only those before it. docs/architecture.md draws the same order.
LAYERS = [
    *["errors", "base", "geometry", "dynamics", "reach", "keepout", "tracking", "prediction"],
    *["planning", "files", "predictor", "messages", "recordings", "ros", "cli", "__main__"],
]
ROS = ("rclpy", "rcl_interfaces", "builtin_interfaces", "tf2_ros", "launch", "ament_index_python")


def imports():
    for path in PACKAGE.rglob("*.py"):
        layer = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from ((path, layer, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ((path, layer, f"{node.module}.{alias.name}") for alias in node.names)


def test_imports_point_one_way():
    ours = [(p, layer, name) for p, layer, name in imports() if name.startswith("fsr_obstacles.")]
    assert len(ours) > 100
    for path, layer, name in ours:
        assert LAYERS.index(name.split(".")[1]) <= LAYERS.index(layer), f"{path} imports {name}"


def test_only_the_ros_folder_imports_ros():
    roots = {(layer, name.split(".")[0]) for _, layer, name in imports()}
    assert {layer for layer, root in roots if root in ROS or root.endswith("_msgs")} == {"ros"}
