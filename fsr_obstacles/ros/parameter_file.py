"""ROS 2 parameter files, ours and Nav2's, read without ROS."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import yaml

from fsr_obstacles.errors import FileError
from fsr_obstacles.files.text_file import PathLike, read_text
from fsr_obstacles.files.yaml_file import MAX_BYTES

PARAMETERS = "ros__parameters"


class _Loader(yaml.SafeLoader):
    """A loader that, like ROS, joins two sections of one name."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        self.flatten_mapping(node)
        content: dict[str, Any] = {}
        for key, value in node.value:
            content = merged(content, {str(key.value): self.construct_object(value, deep=True)})
        return content


def config_file(name: str) -> Path:
    """A file of the package's config folder, in a clone or wherever it was installed."""
    clone, *above = Path(__file__).resolve().parents[2:]
    for folder in (clone, *(prefix / "share/fsr_obstacles" for prefix in above)):
        if (folder / "config" / name).is_file():
            return folder / "config" / name
    raise FileError(f"the package's config/{name} is missing: install the package again")


def read_parameter_file(path: PathLike) -> dict[str, Any]:
    """The file as nested dicts. Raises `FileError` if it holds no node's parameters."""
    content: dict[str, Any] = {}
    try:
        for document in yaml.load_all(read_text(path, MAX_BYTES)[0], _Loader):
            content = merged(content, document if isinstance(document, dict) else {})
    except (yaml.YAMLError, ValueError, RecursionError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        line = f", line {mark.line + 1}" if mark else ""
        raise FileError(f"{path}{line}: is not valid YAML: {problem}") from None
    if not any(sections(content)):
        raise FileError(f"{path}: is not a parameter file: no node's name is over '{PARAMETERS}:'")
    return content


def sections(content: Mapping[str, Any], above: str = "") -> Iterator[tuple[str, dict[str, Any]]]:
    """Each node's name as it is written, such as `robot1/amcl` or `/**`, and its parameters."""
    for key, value in content.items():
        if isinstance(value, dict) and key != PARAMETERS:
            yield from sections(value, f"{above}/{key.strip('/')}" if above else key.rstrip("/"))
        elif isinstance(value, dict) and above:
            yield above, value


def is_for(name: str, namespace: str, node: str) -> bool:
    """Whether a section of this name applies to the node.

    As in Nav2's files, a name that has no leading slash may leave the namespace out.
    """
    wildcards = {"**": r"(/\w+)*", "*": r"/\w+"}
    pattern = "".join(wildcards.get(w, f"/{re.escape(w)}") for w in name.strip("/").split("/"))
    return name == node or bool(re.fullmatch(pattern, "/" + f"{namespace}/{node}".strip("/")))


def parameters_for(
    content: Mapping[str, Any], namespace: str, *nodes: str, wildcards: bool = True
) -> dict[str, Any]:
    """What a file sets under wildcards such as `/**`, overruled by each node's section in turn."""
    found: dict[str, Any] = {}
    for wild in (True, False) if wildcards else (False,):
        for node in nodes:
            for name, values in sections(content):
                if name.endswith("*") == wild and is_for(name, namespace, node):
                    found |= flattened(values)
    return found


def flattened(values: Mapping[str, Any]) -> dict[str, Any]:
    """Nested parameters under the names that ROS gives them, such as `fsr_layer.plugin`."""
    found: dict[str, Any] = {}
    for key, value in values.items():
        if isinstance(value, dict):
            found |= {f"{key}.{name}": each for name, each in flattened(value).items()}
        else:
            found[key] = value
    return found


def merged(weaker: Mapping[str, Any], stronger: Mapping[str, Any]) -> dict[str, Any]:
    """Nested dicts joined key by key. Neither is changed."""
    joined = dict(weaker)
    for key, value in stronger.items():
        both = isinstance(value, dict) and isinstance(joined.get(key), dict)
        joined[key] = merged(joined[key], value) if both else value
    return joined
