"""The command line's entry point. It runs a subcommand, and turns any error into one line."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module, metadata
from typing import NoReturn

from fsr_obstacles.base.requirements import refuse_old_libraries
from fsr_obstacles.cli.console import PROGRAM, tell
from fsr_obstacles.errors import FsrError, FsrWarning, suggestion

# Each is a module with `add_arguments` and `run`. Only the one that is asked for gets imported.
COMMANDS = {
    "doctor": "Say what a tracker reports, what looks wrong, and which parameters to set.",
    "predict": "Compute the keep-out sets of a scenario file.",
    "replay": "Predict from every row of a recording, as the node would have.",
    "fit": "Learn a motion model from recordings, and write it as a model file.",
    "evaluate": "Tell whether the promise holds on a recording.",
    "nav2": "Merge our costmap and guard settings into a copy of your Nav2 parameter file.",
}


class _Parser(argparse.ArgumentParser):
    """A parser whose errors take one line."""

    def error(self, message: str) -> NoReturn:
        tell("error", f"{message} (see '{self.prog} --help')")
        sys.exit(2)


def main(argv: Sequence[str] | None = None) -> int:
    """Run `fsr-obstacles` and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # An id need not fit the locale.
    if "numpy" not in sys.modules:  # On matrices this small, more threads only spin.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        _run(list(sys.argv[1:] if argv is None else argv))
    except FsrError as error:
        tell("error", str(error))
    except MemoryError:
        tell("error", "out of memory; use fewer steps, fewer obstacles or a shorter recording")
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as `head`, has all that it wants.
        _drop_output()
        return 0
    except OSError as error:
        tell("error", f"{error.filename or 'standard output'}: {error.strerror}")
        _drop_output()
    else:
        return 0
    return 1


def _run(argv: list[str]) -> None:
    try:
        args = parse(argv)
        with warnings.catch_warnings():
            warnings.simplefilter("default", FsrWarning)
            warnings.showwarning = lambda message, *_, **__: tell("warning", str(message))
            args.run(args)
    except (ImportError, AttributeError, TypeError):
        refuse_old_libraries()
        raise
    sys.stdout.flush()


def parse(argv: list[str]) -> argparse.Namespace:
    """The arguments, with the subcommand as `run`. A mistake prints one line and exits."""
    parser = _Parser(
        prog=PROGRAM,
        description="Where a robot must not be, for its chance of touching each moving obstacle "
        "to stay below alpha. Units are metres, seconds and radians.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {_version()}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name in argv:
            module = import_module(f"fsr_obstacles.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run)
    if not argv:
        parser.print_help(sys.stderr)
        sys.exit(2)
    if argv[0] not in COMMANDS and not argv[0].startswith("-"):
        parser.error(f"'{argv[0]}' is not a command; {suggestion(argv[0], COMMANDS)}")
    args, extra = parser.parse_known_args(argv)
    if extra:
        command = subparsers.choices[args.command]
        flags = [word.split("=")[0] for word in extra if word.startswith("-")]
        if not flags:
            command.error(f"'{extra[0]}' is one argument too many")
        if args.command == "predict" and flags[0] in ("--dt", "--robot-radius", "--model"):
            command.error(f"'{flags[0]}' is not an option; the scenario file says that")
        known = [word for word in command._option_string_actions if word.startswith("--")]
        command.error(f"'{flags[0]}' is not an option; {suggestion(flags[0], known)}")
    return args


def _version() -> str:
    try:
        return metadata.version("fsr_obstacles")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def _drop_output() -> None:
    """Keep Python from failing once more when it flushes standard output at exit."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
