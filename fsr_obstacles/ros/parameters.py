"""The settings as ROS parameters, which change all together or not at all."""

import difflib
from collections.abc import Callable, Collection, Mapping
from dataclasses import Field
from typing import Any, Generic, TypeVar

from rcl_interfaces.msg import (
    FloatingPointRange,
    IntegerRange,
    ParameterDescriptor,
    SetParametersResult,
)
from rclpy.node import Node
from rclpy.parameter import Parameter

from fsr_obstacles.errors import FsrError
from fsr_obstacles.ros.settings import coerced

Config = TypeVar("Config")


class Parameters(Generic[Config]):
    """A node's parameters, from the `fields` of its settings and their `defaults`.

    `check` makes the settings from values, or raises `InvalidValueError`. `others` are the names of
    a node that shares the parameter file.

    Attributes:
        config: The values in force.
        given: Whether any of them was set at start-up.
        misspelt: A sentence for each start-up parameter that is nearly one of ours. These are
            not refused, since a wildcard file may hold other nodes' parameters.
    """

    def __init__(
        self,
        node: Node,
        fields: Mapping[str, Field[Any]],
        defaults: dict[str, Any],
        check: Callable[[Mapping[str, Any]], Config],
        others: Collection[str],
    ) -> None:
        self._node, self._defaults, self._check = node, defaults, check
        # rclpy has no public view of the overrides that were not declared.
        given = {name: parameter.value for name, parameter in node._parameter_overrides.items()}
        self._values = defaults | {
            n: coerced(n, v, defaults) for n, v in given.items() if n in fields
        }
        self.config = check(self._values)
        self.given = bool(given.keys() & fields.keys())
        for name, value in self._values.items():
            descriptor = _descriptor(fields[name])
            node.declare_parameter(name, value, descriptor, ignore_override=True)
        self.misspelt = [
            f"parameter {name} is unknown and ignored; did you mean '{near}'?"
            for name in given
            if not node.has_parameter(name) and name not in others
            for near in difflib.get_close_matches(name.lower(), [*fields, "use_sim_time"], 1, 0.75)
        ]

    def on_change(self, apply: Callable[[Config], None]) -> None:
        """Call `apply` with each valid change. To refuse, it raises having altered nothing."""
        self._apply = apply
        self._node.add_pre_set_parameters_callback(self._in_own_types)
        self._node.add_on_set_parameters_callback(self._set)

    def _set(self, parameters: list[Parameter]) -> SetParametersResult:
        changes = {
            parameter.name: parameter.value
            for parameter in parameters
            if parameter.name in self._defaults or not self._node.has_parameter(parameter.name)
        }
        try:
            config = self._check(self._values | changes)
            self._apply(config)
        except FsrError as error:
            return SetParametersResult(successful=False, reason=str(error))
        self._values |= changes
        self.config = config
        return SetParametersResult(successful=True)

    def _in_own_types(self, parameters: list[Parameter]) -> list[Parameter]:
        values = [coerced(each.name, each.value, self._defaults) for each in parameters]
        return [
            parameter if value is parameter.value else Parameter(parameter.name, value=value)
            for parameter, value in zip(parameters, values, strict=True)
        ]


def _descriptor(field: Field[Any]) -> ParameterDescriptor:
    metadata: Any = field.metadata
    descriptor = ParameterDescriptor(
        description=metadata["description"], read_only=field.name == "autostart"
    )
    if "choices" in metadata:
        descriptor.additional_constraints = f"One of {', '.join(metadata['choices'])}"
    if "range" in metadata:
        low, high = metadata["range"]
        if isinstance(field.default, int):
            descriptor.integer_range = [IntegerRange(from_value=low, to_value=high)]
        else:
            descriptor.floating_point_range = [FloatingPointRange(from_value=low, to_value=high)]
    return descriptor
