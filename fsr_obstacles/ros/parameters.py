"""Declares the settings as ROS parameters, and changes them all or nothing."""

import difflib
from collections.abc import Callable
from typing import Any

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.node import Node
from rclpy.parameter import Parameter

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.settings import DEFAULTS, FIELDS, Config, coerced


class Parameters:
    """Raises `InvalidValueError` if a start-up value is bad.

    Attributes:
        config: The values in force.
        given: Whether any of them was set at start-up.
        misspelt: A sentence for each start-up parameter that is nearly one of ours. These are
            not refused, since a wildcard file may hold other nodes' parameters.
    """

    def __init__(self, node: Node) -> None:
        self._node = node
        # rclpy has no public view of the overrides that were not declared.
        given = {name: parameter.value for name, parameter in node._parameter_overrides.items()}
        self._values = DEFAULTS | {n: coerced(n, v) for n, v in given.items() if n in FIELDS}
        self.config = Config.of(self._values)
        self.given = bool(given.keys() & FIELDS.keys())
        for name, value in self._values.items():
            node.declare_parameter(name, value, _descriptor(name), ignore_override=True)
        self.misspelt = [
            f"parameter {name} is unknown and ignored; did you mean '{near}'?"
            for name in given
            if not node.has_parameter(name)
            for near in difflib.get_close_matches(name.lower(), [*FIELDS, "use_sim_time"], 1, 0.75)
        ]

    def on_change(self, apply: Callable[[Config], None]) -> None:
        """Call `apply` with each valid change. To refuse, it raises having altered nothing."""
        self._apply = apply
        self._node.add_pre_set_parameters_callback(_in_own_types)
        self._node.add_on_set_parameters_callback(self._set)

    def _set(self, parameters: list[Parameter]) -> SetParametersResult:
        changes = {
            parameter.name: parameter.value
            for parameter in parameters
            if parameter.name in FIELDS or not self._node.has_parameter(parameter.name)
        }
        try:
            config = Config.of(self._values | changes)
            self._apply(config)
        except FsrError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self._values |= changes
        self.config = config
        return SetParametersResult(successful=True)


def _in_own_types(parameters: list[Parameter]) -> list[Parameter]:
    return [
        parameter
        if (value := coerced(parameter.name, parameter.value)) is parameter.value
        else Parameter(parameter.name, value=value)
        for parameter in parameters
    ]


def _descriptor(name: str) -> ParameterDescriptor:
    metadata: Any = FIELDS[name].metadata
    descriptor = ParameterDescriptor(
        description=metadata["description"], read_only=name == "autostart"
    )
    if "choices" in metadata:
        descriptor.additional_constraints = f"One of {', '.join(metadata['choices'])}"
    if "range" in metadata:
        low, high = metadata["range"]
        if isinstance(DEFAULTS[name], int):
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high)]
        else:
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    return descriptor
