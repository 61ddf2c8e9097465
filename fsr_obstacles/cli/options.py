"""The flags that several commands share. Those for settings come from their fields."""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import Field, fields, replace
from pathlib import Path
from typing import Any

from fsr_obstacles.cli.plots import check_format
from fsr_obstacles.errors import InvalidValueError
from fsr_obstacles.files.model_file import load_models
from fsr_obstacles.files.output import check_output
from fsr_obstacles.files.scenario import ALPHA_ZERO
from fsr_obstacles.messages.settings import InputSettings
from fsr_obstacles.prediction.settings import Settings
from fsr_obstacles.recordings import track_file
from fsr_obstacles.tracking.recording import Recording

ALL_SETTINGS = tuple(setting.name for setting in fields(Settings))
RECORDING = "a track file, or a ROS 2 bag (its folder, or an .mcap or .db3 file)"


def add_settings(parser: ArgumentParser, names: Collection[str], defaults: bool = True) -> None:
    """One flag per named setting. `defaults` is false where a file supplies them."""
    group = parser.add_argument_group("prediction")
    exclusive = group.add_mutually_exclusive_group() if "alpha" in names else group
    for setting in fields(Settings):
        if setting.name in names:
            owner = exclusive if setting.name in ("alpha", "risk_budget") else group
            _add_flag(owner, setting, with_default=defaults and setting.default != "")


def settings_from(args: Namespace, base: Settings) -> Settings:
    """`base`, changed by the flags that were given."""
    given = {name: getattr(args, name, None) for name in ALL_SETTINGS}
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    if "alpha" in changes:
        if changes["alpha"] == 0:
            raise InvalidValueError("--alpha", ALPHA_ZERO)
        changes["risk_budget"] = 0.0  # A file's budget would otherwise silence the flag.
    with _named_by_flag():
        return replace(base, **changes)


def live_settings(args: Namespace) -> Settings:
    """The settings for a recording. A bad model is reported now, before a long read."""
    settings = settings_from(args, Settings())
    with _named_by_flag():
        load_models(settings)
    return settings


def add_reading(parser: ArgumentParser) -> None:
    """The flags that `read_recording` uses."""
    group = parser.add_argument_group("reading recordings")
    group.add_argument(
        "--frame-rate", type=float, metavar="HZ", help="for a file that counts time in frames"
    )
    group.add_argument(
        "--encoding", metavar="NAME", help="code page of a file that is not Unicode, such as cp1251"
    )
    group.add_argument("--topic", metavar="NAME", help="which topic of a bag holds the tracks")
    group.add_argument(
        "--frame-id", metavar="NAME", help="world-fixed frame to transform a bag's tracks into"
    )
    group.add_argument(
        "--relink", action="store_true", help="drop the ids, and link the reports by position"
    )
    for setting in fields(InputSettings):
        _add_flag(group, setting, with_default=setting.default != "")


def input_settings(args: Namespace) -> InputSettings:
    with _named_by_flag():
        given = {setting.name: getattr(args, setting.name) for setting in fields(InputSettings)}
        return InputSettings(**{name: value for name, value in given.items() if value is not None})


def read_recording(path: Path, args: Namespace) -> Recording:
    """A track file or a bag, read as the flags of `add_reading` say."""
    inputs = input_settings(args)
    with _named_by_flag():
        return track_file.read_recording(
            path,
            frame_rate=args.frame_rate,
            encoding=args.encoding,
            topic=args.topic,
            frame_id=args.frame_id,
            usual_class=getattr(args, "model", None),
            inputs=inputs,
            relink=args.relink,
        )


def add_outputs(parser: ArgumentParser, json: str, plot: str) -> None:
    """`--json` and `--plot`, with their help."""
    parser.add_argument("--json", action="store_true", help=f"{json}, and nothing else")
    parser.add_argument(
        "--plot",
        nargs="?",
        const="",
        metavar="PICTURE",
        help=f"{plot} to a .png, .svg, .pdf or .jpg file (default: INPUT_COMMAND.png)",
    )


def picture_path(args: Namespace, source: Path) -> Path | None:
    """Where `--plot` will write, checked before any work is done."""
    if args.plot is None:
        return None
    path = Path(args.plot or f"{source.stem}_{args.command}.png")
    check_output(path, [source])
    check_format(path)
    return path


def _add_flag(group: Any, setting: Field[Any], with_default: bool) -> None:
    kind, text = type(setting.default), setting.metadata["description"]
    if choices := setting.metadata.get("choices"):
        text += f": {', '.join(choices)}"
    if with_default or choices:
        text += f" (default: {'on' if setting.default is True else setting.default})"
    how: dict[str, Any] = {"action": BooleanOptionalAction}
    if kind is not bool:
        how = {"type": kind, "metavar": {str: "NAME", int: "N", float: "X"}[kind]}
    lowered = text[0].lower() + text[1:] if text[1].islower() else text
    group.add_argument(_flag(setting.name), help=lowered, **how)


@contextmanager
def _named_by_flag() -> Iterator[None]:
    try:
        yield
    except InvalidValueError as error:
        raise InvalidValueError(_flag(error.field), error.reason) from None


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
