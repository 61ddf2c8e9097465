"""Our Nav2 settings, merged into a user's Nav2 parameter file. It imports no ROS."""

import copy
from collections.abc import Iterable, Mapping
from typing import Any

import yaml

from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.ros.parameter_file import (
    config_file,
    flattened,
    is_for,
    merged,
    read_parameter_file,
    sections,
)


class _Dumper(yaml.SafeDumper):
    """A dumper that keeps a list on one line, and writes no aliases, which ROS refuses."""

    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_sequence(self, tag: str, sequence: Any, flow_style: Any = None) -> Any:
        return super().represent_sequence(tag, sequence, flow_style=True)


def merge_into_nav2(
    theirs: Mapping[str, Any], files: Iterable[str], namespace: str = ""
) -> tuple[str, list[str]]:
    """The text of `theirs` with these files of config/ merged in, and a line for each change.

    Raises `InvalidValueError` if it lacks a node or a list that we add to.
    """
    content, ours, changes = copy.deepcopy(dict(theirs)), dict[str, Any](), []
    for file in files:
        ours = merged(ours, read_parameter_file(config_file(file)))
    for node, wanted in sections(ours):
        named = ((name, values) for name, values in sections(content) if not name.endswith("*"))
        found = [values for name, values in named if is_for(name, namespace, node)]
        if not found:
            advice = "give the whole of Nav2's parameters, and --namespace if they have one"
            raise InvalidValueError(node, f"has no section; {advice}")
        for section in found:
            before = flattened(section)
            section |= _merged(node, section, _fitted(wanted, section), namespace)
            # Release 0.1 listed our filter here. It must not be loaded twice.
            if "fsr_filter" in section.get("filters", ()) and "fsr_filter" in wanted:
                section["filters"] = [name for name in section["filters"] if name != "fsr_filter"]
                if not section["filters"]:
                    del section["filters"]
            for key, value in flattened(section).items():
                if before.get(key) != value:
                    was = f" (was {before[key]})" if key in before else ""
                    changes.append(f"{node.rpartition('/')[2]}: {key} = {value}{was}")
    return yaml.dump(content, Dumper=_Dumper, sort_keys=False, width=1000), changes


def _fitted(wanted: dict[str, Any], section: Mapping[str, Any]) -> dict[str, Any]:
    """Our settings, with the user's names for stock Nav2's controller, polygon and sensor."""
    wanted = dict(wanted)
    if controller := wanted.pop("FollowPath", None):
        wanted |= dict.fromkeys(section.get("controller_plugins", ["FollowPath"]), controller)
    if wanted.pop("FootprintApproach", None):
        sources = [name for name in section.get("observation_sources", []) if not _is_ours(name)]
        for name in section.get("polygons", []):
            if "sources_names" not in section.get(name, {}):
                wanted[name] = {"sources_names": sources}
    return wanted


def _merged(
    node: str, theirs: Mapping[str, Any], ours: Mapping[str, Any], namespace: str
) -> dict[str, Any]:
    result = dict(theirs)
    for key, value in ours.items():
        old = theirs.get(key)
        if isinstance(value, dict):
            value = _merged(node, old if isinstance(old, dict) else {}, value, namespace)
        elif key in ("plugins", "polygons", "observation_sources"):
            if not isinstance(old, list):
                raise InvalidValueError(node, f"needs a list '{key}', to which we add an entry")
            value = [name for name in old if not _is_ours(name)] + [*filter(_is_ours, value)]
        elif isinstance(old, int | float):
            value = _reconciled(key, value, float(old))
        elif namespace and str(value).startswith("/fsr_"):
            value = f"/{namespace}{value}"
        result[key] = value
    return result


def _reconciled(key: str, ours: Any, theirs: float) -> Any:
    """Our value, unless theirs already goes further the same way."""
    if key == "failure_tolerance":  # Negative is for ever.
        return theirs if theirs < 0 else max(ours, theirs)
    if key.endswith(("_frequency", "_std")):
        return max(ours, theirs)
    return min(ours, theirs) if key == "cost_weight" else ours


def _is_ours(name: object) -> bool:
    return str(name).lower().startswith("fsr")
